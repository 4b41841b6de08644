"""The AGV's side of the wire rules. It runs on the robot, and needs only rclpy and the messages."""

import math
import secrets
import threading
from abc import ABC, abstractmethod
from itertools import takewhile
from typing import NamedTuple

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile

from ahasp_planner.msg import AgvState, Command, CommandSequence
from ahasp_planner.ros import topics
from ahasp_planner.ros.geometry import set_pose
from ahasp_planner.ros.robots.battery import Gauge


class Observation(NamedTuple):
    """What an AGV senses of itself. It must be true after a reboot too, so do not remember it."""

    station: str  # empty between stations
    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0
    attached_to: str = ""
    loaded: bool = False
    fault: str = ""  # why it can take no command now, such as an emergency stop
    battery: float | None = None  # from 0, empty, to 1, full


class AgvClient(ABC):
    """Connects one AGV to the planner, while an executor spins `node`.

    Write `observe` and the actions that your AGV has. An action runs on a thread of its own: it
    returns when the step is done, or raises to report FAILED. `withdrawn` is set when its result is
    no longer wanted, because an operator has resolved the task or the client is closed.
    """

    def __init__(
        self, node: Node, name: str, heartbeat: float = 0.2, frame_id: str = "map"
    ) -> None:
        self.node, self.name = node, name
        self.withdrawn = threading.Event()
        self.__frame_id = frame_id
        self.__lock = threading.RLock()
        self.__boot_id = secrets.randbits(64) or 1
        self.__sequence = self.__last_started = self.__last_completed = 0
        self.__last_queued = 0  # the highest id that was listed together with the last one started
        self.__released: list[Command] = []
        self.__preview: list[Command] = []
        self.__current = Command()
        self.__level: float | None = None
        self.__running = self.__recovered = self.__closed = False
        self.__error = ""  # why the last command failed
        self.__states = topics.AGV_STATES._replace(qos=QoSProfile(depth=10)).publisher(node)
        self.__gauge = Gauge(node, name)
        self.__commands = topics.commands(name).subscribe(node, self.__receive)
        steady = Clock(clock_type=ClockType.STEADY_TIME)  # it beats while a simulation is paused
        self.__timer = node.create_timer(heartbeat, self.__report, clock=steady)

    @abstractmethod
    def observe(self) -> Observation:
        """Return at once with the AGV's state. This is called while actions run, too."""

    def move(self, command: Command) -> None:
        """Follow `command.path` from its nearest point. Stop and raise if the coupling is lost."""
        raise NotImplementedError(f"{self.name} cannot move")

    def attach(self, command: Command) -> None:
        """Couple with `command.partner`."""
        raise NotImplementedError(f"{self.name} cannot attach")

    def load(self, command: Command) -> None:
        raise NotImplementedError(f"{self.name} cannot load")

    def detach(self, command: Command) -> None:
        raise NotImplementedError(f"{self.name} cannot detach")

    def unload(self, command: Command) -> None:
        raise NotImplementedError(f"{self.name} cannot unload")

    def charge(self, command: Command) -> None:
        """Charge until `withdrawn` is set or the battery is full. Return once fit to drive."""
        raise NotImplementedError(f"{self.name} cannot charge")

    def stretches(self) -> list[Command]:
        """The running MOVE, and those queued behind it: all the way that may be driven now."""
        with self.__lock:
            return [self.__current, *self.__queued()] if self.__is_moving() else []

    def passed(self, move: Command) -> None:
        """Report one of the `stretches` complete without stopping, and with it those before.

        The next is then the running one. The last is completed only by returning from `move`.
        """
        with self.__lock:
            stretches = self.stretches()
            if move.id in [stretch.id for stretch in stretches[:-1]]:
                self.__last_completed = move.id
                self.__take_up(next(s for s in stretches if s.id > move.id))
                self.__report()

    def preview(self) -> list[Command]:
        """The steps that are expected after the released ones. They may change: never run them."""
        with self.__lock:
            return list(self.__preview)

    def recover(self) -> None:
        """End FAILED from the AGV's side. Otherwise it lasts until an operator sends a command."""
        with self.__lock:
            self.__recovered = True

    def close(self) -> None:
        """Fall silent, and start nothing more. Call it on the executor's thread, or after it."""
        with self.__lock:
            if not self.__closed:
                self.__closed = True
                self.withdrawn.set()
                self.node.destroy_timer(self.__timer)
                self.node.destroy_subscription(self.__commands)
                self.node.destroy_publisher(self.__states)
                self.node.destroy_publisher(self.__gauge.publisher)

    def __receive(self, sequence: CommandSequence) -> None:
        with self.__lock:
            late = 0 < sequence.highest_id < self.__last_started
            if sequence.boot_id == self.__boot_id and not late and not self.__closed:
                self.__released, self.__preview = list(sequence.commands), list(sequence.preview)
                if self.__still_released():
                    self.__last_queued = max(self.__last_queued, self.__released[-1].id)
                elif self.__running:
                    self.withdrawn.set()
                if self.__next_command():
                    self.__report()

    def __still_released(self) -> bool:
        return any(command.id == self.__last_started for command in self.__released)

    def __is_moving(self) -> bool:
        return self.__running and self.__current.type == Command.MOVE

    def __queued(self) -> list[Command]:
        later = (c for c in self.__released if c.id > self.__last_started)
        moves = takewhile(lambda command: command.type == Command.MOVE, later)
        return [] if self.withdrawn.is_set() else list(moves)

    def __next_command(self) -> Command | None:
        if self.__running or (self.__error and self.__still_released()):
            return None
        # A MOVE that was queued behind one that stopped short starts where the AGV is not.
        cut_short = (
            self.__current.type == Command.MOVE and self.__last_completed < self.__last_started
        )
        spent = self.__last_queued if cut_short else self.__last_started
        return next((c for c in self.__released if c.id > spent), None)

    def __take_up(self, command: Command) -> None:
        self.__current, self.__last_started = command, command.id
        self.__last_queued = max(other.id for other in self.__released)

    def __start(self, command: Command) -> None:
        self.__take_up(command)
        self.__running, self.__error, self.__recovered = True, "", False
        self.withdrawn.clear()
        threading.Thread(target=self.__run, args=(command,), daemon=True).start()

    def __run(self, command: Command) -> None:
        actions = {
            Command.MOVE: self.move,
            Command.ATTACH: self.attach,
            Command.LOAD: self.load,
            Command.DETACH: self.detach,
            Command.UNLOAD: self.unload,
            Command.CHARGE: self.charge,
        }
        error = ""
        try:
            if command.type not in actions:
                raise NotImplementedError(f"unknown command type {command.type}")
            actions[command.type](command)
        except Exception as failure:
            error = str(failure) or type(failure).__name__
        with self.__lock:
            # Giving up what is no longer wanted is no failure.
            self.__running, self.__error = False, "" if self.withdrawn.is_set() else error
            if not error:
                self.__last_completed = self.__last_started
            self.__report()

    def __report(self) -> None:
        """Start the next command if the AGV is fit for it, and publish the state."""
        # Observing under the lock keeps a state with a higher sequence from being an older one.
        with self.__lock:
            if self.__closed or not self.node.context.ok():
                return
            state = AgvState(agv=self.name)
            fault = self.__observe_into(state)
            if self.__recovered and not self.__still_released():  # the planner has heard of it
                self.__error = ""
            if not fault and (command := self.__next_command()):
                self.__start(command)
            state.header.stamp = self.node.get_clock().now().to_msg()
            state.header.frame_id = self.__frame_id
            self.__sequence += 1
            state.boot_id, state.sequence = self.__boot_id, self.__sequence
            state.last_completed_id = self.__last_completed
            if self.__running:
                state.status, state.current_command_id = AgvState.BUSY, self.__last_started
            elif self.__error or fault:
                state.status, state.error = AgvState.FAILED, fault or self.__error
                # An operator can overlook a failed command, but not a fault that is still there.
                if self.__error and (self.__still_released() or not fault):
                    state.current_command_id = self.__last_started
            # The level goes first, so that no work is given in ignorance of it.
            self.__gauge.report(state.header, self.__level)
            self.__states.publish(state)

    def __observe_into(self, state: AgvState) -> str:
        """Returns the AGV's fault. A field of the wrong type would abort the process in C."""
        self.__level = None
        try:
            seen = self.observe()
            set_pose(state.pose, seen.x, seen.y, seen.yaw)
            state.station, state.attached_to = str(seen.station or ""), str(seen.attached_to or "")
            state.loaded = bool(seen.loaded)
            self.__level = _level(seen.battery)
            return str(seen.fault or "")
        except Exception as failure:
            return f"cannot observe itself: {failure!r}"


def _level(battery: float | None) -> float | None:
    """A gauge may read a little beyond its ends, but a percentage must not pass for full."""
    if battery is None or math.isnan(battery):
        return None
    if not -0.1 <= battery <= 1.1:
        raise ValueError(f"battery must be from 0 to 1, not {battery}")
    return min(1.0, max(0.0, float(battery)))
