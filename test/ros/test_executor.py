import threading

import pytest

from support.ros import PATIENCE, msg, topics

# isort: split

import rclpy
from rclpy.clock import Clock, ClockType
from rclpy.qos import QoSProfile
from std_srvs.srv import Trigger

from ahasp_planner.ros.executor import Deferred, Executor

TOPIC = topics.Topic("lanes", msg.Lane, topics.latched(100))


@pytest.fixture
def spun(rig):
    """A node, and a function that spins it until a condition holds."""
    node = rclpy.create_node("spun", context=rig.node.context)
    executor = Executor(node)
    yield node, lambda until: rig.until(lambda: executor.spin_once(0.01) or until())
    executor.shutdown()
    node.destroy_node()


def test_deferred_messages_wait_from_the_very_callback_that_defers_them(spun):
    (node, until), heard, others, limit = spun, [], [], [2]
    group = Deferred(lambda: len(heard) >= limit[0])
    TOPIC.subscribe(node, lambda lane: heard.append(lane.start), callback_group=group)
    TOPIC.subscribe(node, others.append)
    publisher = TOPIC.publisher(node)
    for name in "abcde":
        publisher.publish(msg.Lane(start=name))
    until(lambda: len(others) == 5 and len(heard) >= 2)
    assert heard == ["a", "b"]
    limit[0] = 9
    until(lambda: heard == list("abcde"))


def test_what_a_callback_destroys_gets_no_turn_though_it_was_ready(spun):
    (node, until), calls = spun, []
    first = node.create_guard_condition(lambda: calls.append(node.destroy_guard_condition(second)))
    second = node.create_guard_condition(lambda: calls.append("second"))
    first.trigger()
    second.trigger()
    until(lambda: calls)
    assert calls == [True]


def test_a_client_from_another_thread_is_answered_beside_timers_that_never_rest(spun):
    (node, until), answers, ticks = spun, [], set()
    for kind in (ClockType.STEADY_TIME, ClockType.SYSTEM_TIME):
        node.create_timer(1e-6, lambda kind=kind: ticks.add(kind), clock=Clock(clock_type=kind))
    node.create_service(Trigger, "ask", lambda *_: Trigger.Response(message="here"))

    def ask():
        client = node.create_client(Trigger, "ask")
        client.wait_for_service(PATIENCE)
        answers.append(client.call(Trigger.Request()).message)

    threading.Thread(target=ask, daemon=True).start()
    until(lambda: answers == ["here"] and len(ticks) == 2)


def test_a_mismatch_of_qos_is_still_logged(spun, capfd):
    node, until = spun
    TOPIC.subscribe(node, print)
    TOPIC._replace(qos=QoSProfile(depth=1)).publisher(node)
    until(lambda: "DURABILITY" in capfd.readouterr().err)
