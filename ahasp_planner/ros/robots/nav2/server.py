"""Nav2's action servers: sending a goal, judging its end, and making sure that none is left."""

from typing import Any

from action_msgs.msg import GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.qos import qos_profile_action_status_default

from ahasp_planner.ros.robots.nav2.settings import Settings
from ahasp_planner.ros.robots.nav2.waiting import Failure, Stopwatch, Work, until
from ahasp_planner.ros.topics import Topic

_ENDED = (GoalStatus.STATUS_SUCCEEDED, GoalStatus.STATUS_CANCELED, GoalStatus.STATUS_ABORTED)


class Server:
    """Only the latest goal counts: Nav2 aborts the one that it replaces."""

    def __init__(self, node: Node, settings: Settings, kind: Any, action: str) -> None:
        self.name = settings.robots(action)
        self._node, self._timeout = node, settings.timeout
        self._client = ActionClient(node, kind, self.name)
        self._silence = Stopwatch(node)
        self._answer: Any = None
        self._result: Any = None
        self._ended: set[bytes] = set()
        # rclpy can cancel only goals that this process has sent, so these two are used directly.
        self._cancel = node.create_client(CancelGoal, f"{self.name}/_action/cancel_goal")
        status = f"{self.name}/_action/status", GoalStatusArray, qos_profile_action_status_default
        Topic(*status).subscribe(node, self._on_status)

    @property
    def is_there(self) -> bool:
        return bool(self._client.server_is_ready() and self._cancel.service_is_ready())

    @property
    def has_accepted(self) -> bool:
        return self._result is not None

    def send(self, goal: Any) -> None:
        self._silence.restart()
        self._answer = self._client.send_goal_async(goal, lambda _: self._silence.restart())
        self._result = None

    def has_succeeded(self) -> bool:
        """Raises `Failure` if the goal has ended in any other way, or never will."""
        if self._result is None and self._answer.done():
            if not self._answer.result().accepted:
                raise Failure(f"{self.name} rejected the goal: is Nav2 active?")
            self._result = self._answer.result().get_result_async()
        if self._result is not None and self._result.done():
            # Only the status tells: a replaced or bad goal is aborted with the code for no error.
            if (end := self._result.result()).status == GoalStatus.STATUS_SUCCEEDED:
                return True
            verb = "cancelled" if end.status == GoalStatus.STATUS_CANCELED else "aborted"
            raise Failure(f"{self.name} {verb} the goal: {_reason(end.result)}")
        # DDS takes long to miss a killed server, and never misses one that hangs.
        if self._silence.seconds > self._timeout:
            raise Failure(f"{self.name} has given no feedback for {self._timeout:g} s")
        return False

    def cancel(self) -> Any:
        """Ask it to end all goals, whoever sent them. Returns the future of its answer."""
        return self._cancel.call_async(CancelGoal.Request())

    def clear(self) -> Work:
        """Cancel all goals, and wait until they have ended."""
        node, timeout, failure = self._node, self._timeout, f"{self.name} did not stop"
        if self._answer is not None:  # or the goal could arrive after the request to cancel it
            sent, self._answer = self._answer, None
            yield from until(node, sent.done, timeout)
        answer = self.cancel()
        try:
            yield from until(node, answer.done, timeout, failure)
        finally:
            self._cancel.remove_pending_request(answer)
        ending = {bytes(goal.goal_id.uuid) for goal in answer.result().goals_canceling}
        yield from until(node, lambda: ending <= self._ended, timeout, failure)

    def _on_status(self, statuses: GoalStatusArray) -> None:
        ended = (goal for goal in statuses.status_list if goal.status in _ENDED)
        self._ended = {bytes(goal.goal_info.goal_id.uuid) for goal in ended}


def _reason(result: Any) -> str:
    """Humble's results have neither a code nor a text."""
    code, text = getattr(result, "error_code", 0), getattr(result, "error_msg", "")
    names = (n for n in dir(result) if code and n.isupper() and getattr(result, n) == code)
    name = next(names, f"error {code}" if code else "")
    return ", ".join(filter(None, (name, text))) or "it gives no reason, so see Nav2's log"
