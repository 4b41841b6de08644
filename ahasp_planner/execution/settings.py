"""The coordinator's thresholds and limits. Times are in seconds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    agv_timeout: float = 5.0  # silence after which an AGV is given up
    overdue_factor: float = 3.0  # a step is overdue after this many times its planned duration
    overdue_grace: float = 30.0  # ... and this much more
    resend_after: float = 1.0  # wait for an idle AGV to start a command before repeating it
    settle_time: float = 0.05  # quiet that ends a burst of requests
    max_settle_time: float = 1.0  # a burst that lasts longer is planned as far as it has come
    drift: float = 10.0  # departure from the plan that starts a search
    min_gain: float = 0.005  # share of the cost that a plan must save to replace the current one
    change_price: float = 5.0  # and the cost that it must save for each task that changes AGVs
    max_open_tasks: int = 5000
    request_rate: float = 200.0  # new tasks a second, once `request_burst` is used up
    request_burst: int = 2000
    retention: float = 86400.0  # how long a closed task is remembered
    max_closed_tasks: int = 10000
    max_wait: float = 1800.0  # from a task's arrival, release or due time until its turn comes
    learn_pace: bool = True  # plan with how long steps have really taken
    horizon: int = 400  # how many of the waiting tasks get AGVs; the others stay in the queue
    unobserved: bool = False  # nobody reads the journal or the previews, so none are made
