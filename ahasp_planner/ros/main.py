"""The node executables. SIGINT and SIGTERM end each of them promptly and quietly."""

import gc
import os
import signal
import sys
from collections.abc import Callable
from importlib import import_module

NODES = {  # each executable's module within this package, and its class
    "console": ("console.node", "ConsoleNode"),
    "planner": ("planner.node", "PlannerNode"),
    "simulated_fleet": ("robots.simulated_fleet", "SimulatedFleet"),
    "cmd_vel_driver": ("robots.cmd_vel_driver", "CmdVelDriver"),
    "gazebo_fleet": ("robots.gazebo_fleet", "GazeboFleet"),
    "nav2_adapter": ("robots.nav2.node", "Nav2Adapter"),
    "plc_bridge": ("equipment.bridge", "PlcBridge"),
    "vda5050_bridge": ("robots.vda5050.node", "Bridge"),
    "vda5050_fleet": ("robots.vda5050.fleet", "VirtualFleetNode"),
}
BAD_INPUT = 2
NO_LOG_FILE = "--disable-external-lib-logs"


def main(executable: str) -> int:
    # Until the node spins there is nothing to put away that a crash would not leave safe too.
    _on_signal(lambda *_: os._exit(0))

    import rclpy
    from rclpy.impl.implementation_singleton import rclpy_implementation
    from rclpy.signals import SignalHandlerOptions

    from ahasp_planner.model import InputError
    from ahasp_planner.ros.executor import Executor
    from ahasp_planner.ros.launching.arguments import overrides
    from ahasp_planner.ros.launching.transport import configure_transport

    configure_transport()
    # rclpy's own handlers shut the context down under a running callback, which then raises.
    try:
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        module, name = NODES[executable]
        kind = getattr(import_module(f"ahasp_planner.ros.{module}"), name)
        given = [rclpy.Parameter(key, value=value) for key, value in overrides(sys.argv).items()]
        node = kind(parameter_overrides=given)
    except (InputError, RuntimeError) as error:  # rcl raises the latter for a bad argument
        if "initialize logging" in str(error) and NO_LOG_FILE not in sys.argv:
            print(f"Going on with no log file: {error}", file=sys.stderr, flush=True)
            # A full disk must not stop a fleet for good, and rclpy cannot be initialised twice.
            os.execv(sys.executable, [*sys.orig_argv, "--ros-args", NO_LOG_FILE])
        rclpy.logging.get_logger(executable).fatal(str(error))
        return BAD_INPUT
    received: list[int] = []
    _on_signal(lambda number, _: received.append(number))
    # Feedback must wait neither for another thread's turn at the GIL, nor for garbage collections
    # that walk through all that has been imported, or through each plan again and again.
    sys.setswitchinterval(0.0001)
    gc.freeze()
    gc.set_threshold(10_000)
    executor = Executor(node)
    try:
        while not received:
            try:
                executor.spin_once(0.2)  # a signal's handler runs only when the wait ends
            except rclpy_implementation.RCLError as error:
                # rclpy raises it for a lifecycle transition that the present state lacks.
                if "transition" not in str(error).lower():
                    raise
                node.get_logger().error(str(error))
    except InputError as error:
        rclpy.logging.get_logger(executable).fatal(str(error))
        return BAD_INPUT
    finally:
        executor.shutdown()
        node.destroy_node()
        rclpy.shutdown()
    return 0


def _on_signal(handler: Callable[[int, object], object]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handler)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
