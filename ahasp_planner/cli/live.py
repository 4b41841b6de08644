"""The live view of a fleet: redrawn in place on a terminal, and as plain lines in a pipe."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from ahasp_planner.cli.terminal import console, plain
from ahasp_planner.execution.effects import TaskStatus

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.connection import FleetView

MAX_TASK_LINES = 6


@contextmanager
def live_view(stderr: bool = False) -> Iterator[Callable[["FleetView"], None]]:
    """Yield the function that shows the view's present state."""
    screen = console(stderr)
    if screen.is_terminal:
        with Live(console=screen, auto_refresh=False) as live:
            yield lambda view: live.update(_picture(view), refresh=True)
        return
    printed: set[str] = set()

    def print_changes(view: "FleetView") -> None:
        agvs = (f"{name}: {activity}" for name, (activity, _) in view.agvs.items())
        lines = [_progress(view), *agvs, *_troubles(view), *_late(view)]
        for line in lines:
            if line not in printed:
                screen.print(plain(line), soft_wrap=True)
        printed.clear()
        printed.update(lines)

    yield print_changes


def _picture(view: "FleetView") -> Group:
    agvs = Table.grid(padding=(0, 2))
    agvs.add_column(style="bold", no_wrap=True)
    agvs.add_column(no_wrap=True)
    # Those in trouble first, since a large fleet does not fit on the screen.
    for name, (activity, well) in sorted(view.agvs.items(), key=lambda item: item[1][1]):
        agvs.add_row(plain(name), plain(activity), style="" if well else "bold red")
    notes = Table.grid()
    for lines, style in ((_troubles(view), "bold red"), (_late(view), "yellow")):
        for line in lines[:MAX_TASK_LINES]:
            notes.add_row(plain(line), style=style)
        if len(lines) > MAX_TASK_LINES:
            notes.add_row(f"and {len(lines) - MAX_TASK_LINES} more", style=style)
    bar = Table.grid(padding=(0, 2))
    bar.add_row(ProgressBar(max(1, view.total), view.fired, width=24), plain(_progress(view)))
    return Group(bar, "", agvs, "", notes)


def _progress(view: "FleetView") -> str:
    return f"{view.fired} of {view.total} tasks done, {view.firing} firing, {view.enabled} enabled"


def _troubles(view: "FleetView") -> list[str]:
    blocked = (task for task in view.tasks.values() if task.status is TaskStatus.BLOCKED)
    return [
        *([] if view.is_current else ["the planner is not heard"]),
        *view.warnings,
        *(f"{task.id} is BLOCKED: {task.reason.message}" for task in blocked),
    ]


def _late(view: "FleetView") -> list[str]:
    late = sorted(view.tasks.values(), key=lambda task: -task.tardiness)
    return [
        f"{task.id} will be {task.tardiness:.0f} s late" for task in late if task.tardiness >= 1
    ]
