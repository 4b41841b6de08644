from hypothesis import given
from hypothesis import strategies as st

from ahasp_planner.execution.effects import Schedule
from ahasp_planner.model import Timing
from support.ros import msg

names = st.text(st.characters(min_codepoint=32, exclude_categories=["Cs"]), max_size=9)
numbers = st.floats(0, 2e9)
tasks = st.fixed_dictionaries(
    dict.fromkeys(("id", "carrier", "shuttle"), names)
    | dict.fromkeys(
        ("depart", "attach", "load", "detached", "done", "distance", "tardiness"), numbers
    )
)


@given(names, numbers, st.lists(tasks, max_size=4))
def test_the_quick_reader_of_schedules_agrees_with_rclpy(frame_id, number, tasks):
    from rclpy.serialization import serialize_message

    from ahasp_planner.ros.plain import fill, plain
    from ahasp_planner.ros.schedules import read_schedule

    schedule = msg.Schedule(revision=7, cost=number, distance=1.5, tardiness=2.5)
    fill(schedule.header, {"stamp": number, "frame_id": frame_id})
    schedule.tasks = [fill(msg.ScheduledTask(), task) for task in tasks]
    assert read_schedule(serialize_message(schedule)) == plain(schedule)


@given(names, numbers, st.lists(tasks, max_size=4, unique_by=lambda task: task["id"]))
def test_rclpy_reads_what_the_quick_writer_writes(frame_id, number, tasks):
    from rclpy.serialization import deserialize_message

    from ahasp_planner.ros.plain import fill
    from ahasp_planner.ros.schedules import write_schedule

    expected = msg.Schedule(revision=7, cost=number, distance=1.5, tardiness=2.0)
    fill(expected.header, {"stamp": number, "frame_id": frame_id})
    expected.tasks = [fill(msg.ScheduledTask(), task) for task in tasks]
    timings = {task["id"]: Timing(*map(task.get, Timing._fields)) for task in tasks}
    pieces = write_schedule(Schedule(7, timings, number, 1.5, 2), expected.header)
    assert deserialize_message(b"".join(pieces), msg.Schedule) == expected
