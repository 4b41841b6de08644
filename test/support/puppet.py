"""An `AgvClient` for which a test plays both the planner and the robot."""

import queue

from support.ros import PATIENCE, msg

# isort: split

from ahasp_planner.ros import AgvClient, Observation, topics


class Puppet(AgvClient):
    """Its LOAD, MOVE or CHARGE ends when the test says so, and how."""

    def __init__(self, rig):
        super().__init__(rig.node, "s1", heartbeat=0.02)
        self.rig, self.started, self.endings = rig, [], queue.Queue()
        self.seen = Observation("B", 6, 0)
        self.states = rig.collect(topics.AGV_STATES)
        self.planner = topics.commands("s1").publisher(rig.node)
        rig.stack.callback(self.close)
        rig.until(lambda: self.states and self.planner.get_subscription_count())

    def observe(self):
        return self.seen

    def load(self, command):
        self.started.append(command.id)
        if error := self.endings.get(timeout=PATIENCE):
            raise error

    move = charge = load

    def send(self, *ids, kind=msg.Command.LOAD, **fields):
        commands = [msg.Command(id=id, type=kind) for id in ids]
        fields = {"boot_id": self.states[0].boot_id} | fields
        preview = [msg.Command(id=999, type=kind)]
        self.planner.publish(msg.CommandSequence(commands=commands, preview=preview, **fields))
        self.beats()

    def beats(self):
        count = len(self.states) + 5
        self.rig.until(lambda: len(self.states) >= count)

    def reports(self, status, current=0, completed=0):
        def latest():
            state = self.states[-1]
            return state.status, state.current_command_id, state.last_completed_id

        self.rig.until(lambda: latest() == (status, current, completed))
        return self.states[-1]
