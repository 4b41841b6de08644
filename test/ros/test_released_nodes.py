"""The running nodes offer the parameters, topics and services of each earlier release."""

import pytest

from support import interface
from support.ros import topics

# isort: split

from rcl_interfaces.srv import DescribeParameters, GetParameters
from rclpy.parameter import parameter_value_to_python

RELEASES = interface.RELEASES.values()


def check_parameters(rig, node, released):
    def ask(kind, service):
        return rig.call(kind, service, node, names=list(released))

    values = map(parameter_value_to_python, ask(GetParameters, "get_parameters").values)
    defaults = {name: before["default"] for name, before in released.items()}
    assert dict(zip(released, values, strict=True)) == defaults | {"plant_file": str(rig.plant)}
    for now in ask(DescribeParameters, "describe_parameters").descriptors:
        for span in (*now.floating_point_range, *now.integer_range):
            low, high = released[now.name]["range"]
            assert span.from_value <= low and high <= span.to_value, now.name


@pytest.mark.parametrize("executable", ["simulated_fleet", "cmd_vel_driver"])
def test_the_simulated_robots_have_their_parameters(rig, executable):
    rig.start(executable)
    for release in RELEASES:
        check_parameters(rig, executable, release["parameters"][executable])


def test_the_planner_has_its_parameters_topics_and_services(rig):
    rig.start("planner")
    assert rig.submit("T").code == 0
    for release in RELEASES:
        check_planner(rig, release)


def check_planner(rig, release):
    check_parameters(rig, "ahasp_planner", release["parameters"]["planner"])

    def offered(side, topic):
        find = getattr(rig.node, f"get_{side}_info_by_topic")
        return [
            [end.topic_type, end.qos_profile.reliability.name, end.qos_profile.durability.name]
            for end in find(rig.node.resolve_topic_name(topic))
            if end.node_name == topics.PLANNER
        ]

    for side, released in release["topics"].items():
        for topic, before in released.items():
            rig.until(lambda side=side, topic=topic: offered(side, topic))
            assert offered(side, topic) == [before], topic
    services = {
        (f"{rig.namespace}/ahasp_planner/{name}", kind)
        for name, kind in release["services"].items()
    }
    rig.until(lambda: services <= {(n, k[0]) for n, k in rig.node.get_service_names_and_types()})
