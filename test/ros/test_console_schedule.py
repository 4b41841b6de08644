from hypothesis import given
from hypothesis import strategies as st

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

    from ahasp_planner.ros.console.plain import fill, plain
    from ahasp_planner.ros.console.schedule import read_schedule

    schedule = msg.Schedule(revision=7, cost=number, distance=1.5, tardiness=2.5)
    fill(schedule.header, {"stamp": number, "frame_id": frame_id})
    schedule.tasks = [fill(msg.ScheduledTask(), task) for task in tasks]
    assert read_schedule(serialize_message(schedule)) == plain(schedule)
