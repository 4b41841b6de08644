from ahasp_planner import read_problem, solve
from ahasp_planner.execution.effects import Schedule, TaskState, TaskStatus
from ahasp_planner.resources import EXAMPLE_PLANT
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


def test_of_long_schedules_in_a_row_the_last_is_sent(rig):
    from ahasp_planner.ros.planner.outbox import Outbox

    problem = read_problem(EXAMPLE_PLANT)
    timing = next(iter(solve(problem, iterations=0).tasks.values()))
    heard = rig.collect(topics.SCHEDULE._replace(qos=topics.latched(10)))
    outbox = Outbox(rig.node, lambda topic: topic.publisher(rig.node), lambda message: message)
    for revision in (1, 2, 3):
        outbox.put(Schedule(revision, dict.fromkeys(map(str, range(999)), timing), 0.0, 0.0, 0.0))
    rig.until(lambda: outbox.poll() or (heard and heard[-1].revision == 3))
    assert 2 not in [schedule.revision for schedule in heard]
