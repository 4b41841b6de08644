from ahasp_planner.execution.effects import TaskState, TaskStatus
from support.ros import topics


def test_changes_of_status_overtake_mere_new_times_of_which_only_the_last_is_sent(rig):
    from ahasp_planner.ros.planner.outbox import Outbox

    heard = rig.collect(topics.TASK_STATES)
    outbox = Outbox(rig.node, lambda topic: topic.publisher(rig.node), lambda message: message)
    news = [("A", 1, 10), ("B", 1, 10), ("A", 1, 20), ("B", 1, 20), ("A", 1, 30), ("B", 2, 30)]
    for task_id, status, end in news:
        outbox.put(TaskState(task_id, TaskStatus(status), expected_end=end))
    rig.until(lambda: len(heard) >= 4)
    sent = [(state.id, state.status, state.expected_end.sec) for state in heard]
    assert sent == [("A", 1, 10), ("B", 1, 10), ("B", 2, 30), ("A", 1, 30)]
