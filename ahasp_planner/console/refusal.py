"""The ways in which a request fails, and their HTTP statuses."""

from ahasp_planner.execution.effects import Code

STATUSES = {
    "OK": 200,
    # The planner's codes.
    "INVALID": 400,
    "UNKNOWN_TASK": 404,
    "UNKNOWN_AGV": 404,
    "UNKNOWN_LANE": 404,
    "UNKNOWN_EQUIPMENT": 404,
    "ID_CONFLICT": 409,
    "WRONG_STATUS": 409,
    "NOT_POSSIBLE": 409,
    "UNKNOWN_STATION": 422,
    "UNREACHABLE_STATION": 422,
    "BAD_PLANT": 422,
    "TOO_MANY_TASKS": 429,
    "RATE_LIMITED": 429,
    "JOURNAL_FAILED": 503,
    "SECOND_PLANNER": 503,
    # The console's own.
    "NO_TOKEN": 401,
    "WATCH_ONLY": 403,
    "FOREIGN_PAGE": 403,
    "FOREIGN_HOST": 403,
    "TOO_LARGE": 413,
    "NOT_JSON": 415,
    "ALL_REFUSED": 422,
    "NOT_INSTALLED": 501,
    "BUSY": 503,
    "NOT_IN_CHARGE": 503,
    "NO_PLANNER": 503,
    "NO_ANSWER": 504,
}
_CODES = {int(code): code.name for code in Code}


class Refusal(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code, self.message = code, message


def code_name(number: int) -> str:
    """A later planner may know more codes than this console does."""
    return _CODES.get(number, f"ERROR_{number}")


def status_of(code: str) -> int:
    return STATUSES.get(code, 409)
