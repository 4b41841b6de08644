"""The live view of a fleet: redrawn in place on a terminal, and as plain lines in a pipe."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich.console import Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from ahasp_planner.cli.terminal import console, plain
from ahasp_planner.execution.effects import Code, TaskStatus

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.view import FleetView

MAX_NOTES = 6  # of each kind, on a terminal
MAX_NAME_WIDTH = 24


@contextmanager
def live_view(stderr: bool = False) -> Iterator[Callable[["FleetView"], None]]:
    """Yield the function that shows the view's present state."""
    screen = console(stderr)
    if screen.is_terminal:
        with Live(console=screen, auto_refresh=False) as live:
            yield lambda view: live.update(picture(view, screen.height), refresh=True)
        return
    printed: set[str] = set()

    def print_changes(view: "FleetView") -> None:
        agvs = map(_line, view.fleet.agvs)
        equipment = (f"{item.name}: {item.activity}" for item in view.equipment.equipment)
        lines = [_progress(view), *agvs, *equipment, *troubles(view), *notes(view), *_late(view)]
        for line in lines:
            if line not in printed:
                screen.print(plain(line), soft_wrap=True)
        printed.clear()
        printed.update(lines)

    yield print_changes


def picture(view: "FleetView", height: int | None = None) -> Group:
    # Only the last column gives way, so that a long text there cuts no name short.
    agvs = Table.grid(padding=(0, 2), expand=True)
    agvs.add_column(style="bold", max_width=MAX_NAME_WIDTH, overflow="fold")
    agvs.add_column(max_width=MAX_NAME_WIDTH, overflow="fold")
    agvs.add_column(justify="right", no_wrap=True)
    agvs.add_column(ratio=1, no_wrap=True)
    # Those in trouble first, since a large fleet does not fit on the screen.
    for agv in sorted(view.fleet.agvs, key=lambda agv: not agv.error_code)[:height]:
        style = "bold red" if agv.error_code else "" if agv.available else "dim"
        cells = agv.name, agv.station, _battery(agv), " ".join(agv.activity.split())
        agvs.add_row(*map(plain, cells), style=style)
    for item in view.equipment.equipment:
        cells = item.name, item.station, "", " ".join(item.activity.split())
        agvs.add_row(*map(plain, cells), style="bold red" if item.trouble else "")
    remarks = Table.grid()
    remarks.add_column(overflow="fold")
    for lines, style in ((troubles(view), "red"), (notes(view), ""), (_late(view), "yellow")):
        for line in lines[:MAX_NOTES]:
            remarks.add_row(plain(line), style=style)
        if len(lines) > MAX_NOTES:
            remarks.add_row(f"and {len(lines) - MAX_NOTES} more", style=style)
    bar = Table.grid(padding=(0, 2))
    total = max(1, view.fired + view.fleet.open_tasks)
    bar.add_row(ProgressBar(total, view.fired, width=16), plain(_progress(view)))
    return Group(bar, "", remarks, "", agvs) if remarks.rows else Group(bar, "", agvs)


def _progress(view: "FleetView") -> str:
    fleet, marking = view.fleet, view.marking
    firing, enabled = (len(marking.firing), len(marking.enabled)) if marking else (0, 0)
    return (
        f"{fleet.done_tasks} of {fleet.done_tasks + fleet.open_tasks} tasks done, "
        f"{firing} firing, {enabled} enabled, {fleet.queued_tasks} queued"
    )


def _line(agv: Any) -> str:
    details = ", ".join(filter(None, (agv.station and f"at {agv.station}", _battery(agv))))
    return f"{agv.name}: {agv.activity}" + (f" ({details})" if details else "")


def _battery(agv: Any) -> str:
    return "" if agv.battery < 0 else f"{agv.battery:.0%}{'+' * agv.charging}"


def troubles(view: "FleetView", tasks: bool = True) -> list[str]:
    """Each fault once, with what would clear it, and if wanted why the other `tasks` wait."""
    fleet = view.fleet
    lines = ["" if view.is_current else "the planner is not heard", fleet.message, *fleet.warnings]
    lines += [
        f"{item.name} {item.trouble}" + f" -> {item.advice}" * bool(item.advice)
        for item in view.equipment.equipment
        if item.trouble
    ]
    blocked = {id for id, task in view.tasks.items() if task.status is TaskStatus.BLOCKED}
    told = set(blocked)
    for agv in fleet.agvs:
        if agv.error_code:
            subject = f"{agv.task_id} is BLOCKED:" if agv.task_id in blocked else agv.name
            if agv.error_code in (
                Code.WAY_CLOSED,
                Code.WAY_BLOCKED,
                Code.NO_ROOM,
                Code.OUT_OF_ORDER,
            ):
                subject = f"{agv.task_id}:"
                told.add(agv.task_id)
            lines.append(f"{subject} {agv.trouble}" + f" -> {agv.advice}" * bool(agv.advice))
    lines += [
        f"{name} reports, but is not in the plant -> add it, then: {view.spell('reload')}"
        for name in fleet.unknown_agvs
    ]
    waiting = (task for id, task in view.tasks.items() if task.reason.code and id not in told)
    lines += [f"{task.id}: {task.reason.message}" for task in waiting if tasks]
    return list(dict.fromkeys(filter(None, lines)))


def notes(view: "FleetView") -> list[str]:
    """What operators have ordered, with what would undo it."""
    fleet, spell = view.fleet, view.spell
    held = "evacuating" if view.equipment.evacuating else "paused"
    equipment = view.equipment.equipment
    places = [[name] for name in fleet.closed_stations]
    places += [[lane.start, lane.end] for lane in fleet.closed_lanes]
    return [
        *([f"{held} -> {spell('resume')}"] if fleet.paused else []),
        *(f"{it.name} -> {it.advice}" for it in equipment if it.advice and not it.trouble),
        *(f"{' to '.join(ends)} is closed -> {spell('open', *ends)}" for ends in places),
        *(f"{a.name} -> {a.advice}" for a in fleet.agvs if a.advice and not a.error_code),
    ]


def _late(view: "FleetView") -> list[str]:
    late = sorted(view.tasks.values(), key=lambda task: -task.tardiness)
    return [
        f"{task.id} will be {task.tardiness:.0f} s late" for task in late if task.tardiness >= 1
    ]
