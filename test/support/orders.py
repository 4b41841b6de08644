"""The planner's side of the wire for one AGV, for tests that choose each command themselves."""

from itertools import count

from rclpy.qos import QoSProfile

from ahasp_planner import msg, read_problem
from ahasp_planner.ros import geometry, topics


class Orders:
    """`state` is the AGV's latest. Commands stay released until completed or withdrawn."""

    def __init__(self, rig, agv):
        self.agv, self.state, self.states, self.released = agv, None, [], []
        self.hold = False  # while true, commands are kept to go out together with the next
        self._ids, self._highest = count(1), 0
        self._stations = read_problem(rig.plant).site.stations
        self._commands = topics.commands(agv).publisher(rig.node)
        topics.AGV_STATES._replace(qos=QoSProfile(depth=topics.DEEP)).subscribe(
            rig.node, self._note
        )

    def move(self, *points):
        """Queue a MOVE by stations and (x, y) points."""
        path = []
        for point in points:
            path.append(waypoint := msg.Waypoint())
            if at := self._stations.get(point):
                waypoint.name, waypoint.has_yaw = at.name, at.yaw is not None
            geometry.set_pose(waypoint.pose, *((at.x, at.y, at.yaw or 0) if at else (*point, 0)))
        return self.send(msg.Command.MOVE, path=path, station=path[-1].name)

    def send(self, kind, **fields):
        self._highest = next(self._ids)
        self.released.append(msg.Command(id=self._highest, type=kind, **fields))
        if not self.hold:
            self._publish()
        return self._highest

    def withdraw(self):
        self.released = []
        self._publish()

    def _note(self, state):
        if state.agv == self.agv:
            self.state = state
            self.states.append(state)

    def _publish(self):
        commands = [c for c in self.released if c.id > self.state.last_completed_id]
        ids = {"boot_id": self.state.boot_id, "highest_id": self._highest}
        self._commands.publish(msg.CommandSequence(agv=self.agv, commands=commands, **ids))
