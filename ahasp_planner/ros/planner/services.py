"""The planner's services. Each turns a request into an order, and its reply into the response."""

import heapq
from collections.abc import Callable
from typing import Any, Protocol

from rclpy.qos import QoSProfile

from ahasp_planner import msg, srv
from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.effects import Code, Reply
from ahasp_planner.execution.events import (
    Cancel,
    Charge,
    Evacuate,
    Order,
    Pause,
    Remove,
    Resolution,
    Resolve,
    Send,
    SetAvailable,
    SetByHand,
    SetClosed,
    Update,
)
from ahasp_planner.history.entries import Entry
from ahasp_planner.history.recorder import Recorder
from ahasp_planner.model.checks import MAX_NAME_LENGTH, unknown
from ahasp_planner.ros import conversions, summaries, topics


class Host(Protocol):
    """What a service needs of the session that offers it."""

    coordinator: Coordinator
    history: Recorder

    def tell(self, event: Order) -> Reply | None: ...
    def reload(self) -> Reply: ...
    def stamped(self, message: Any) -> Any: ...


Serve = Callable[[Host, Any, Any], Any]

PAGE = 100  # tasks or entries in one answer, few enough that feedback does not wait long
QOS = {"qos_profile": QoSProfile(depth=topics.DEEP)}  # the default of 10 would drop a burst


def _ordering(order_from: Callable[[Any], Order | Reply]) -> Serve:
    def serve(session: Host, request: Any, response: Any) -> Any:
        order = order_from(request)
        with session.history.orders_of(getattr(request, "sender", "")):
            reply = order if isinstance(order, Reply) else session.tell(order)
        assert reply
        return _respond(response, reply)

    return serve


def _reload(session: Host, request: Any, response: Any) -> Any:
    reply = session.reload()
    with session.history.orders_of(getattr(request, "sender", "")):
        session.history.note_reload(reply)
    return _respond(response, reply)


def _give_order(session: Host, request: Any, response: Any) -> Any:
    """Its request has the fields of all the others, so it stands in for each."""
    if request.service not in ORDERS:
        words = unknown("service", request.service[:MAX_NAME_LENGTH], ORDERS)
        return _respond(response, Reply(Code.INVALID, words))
    return ORDERS[request.service][1](session, request, response)


def _respond(response: Any, reply: Reply) -> Any:
    response.code, response.message = int(reply.code), reply.message
    if reply.inside:
        setattr(response, "inside" if hasattr(response, "inside") else "stuck", list(reply.inside))
    return response


def _update(request: Any) -> Update:
    """The coordinator refuses a name that is no field."""
    task = request.task
    delays = {"due_in": task.due_in or None, "release_in": task.release_in or None}
    values = vars(conversions.request_from(task)) | delays
    return Update(task.id, {name: values.get(name) for name in request.fields})


def _resolve(request: Any) -> Resolve | Reply:
    if request.action not in list(Resolution):
        return Reply(Code.INVALID, f"unknown action {request.action}")
    return Resolve(request.id, Resolution(request.action))


def _list_tasks(session: Host, request: Any, response: Any) -> Any:
    if halted := session.coordinator.halted:
        return _respond(response, Reply(*halted))
    view = session.coordinator.view
    jobs = [*(view.closed.values() if request.include_closed else ()), *view.open.values()]
    states = (conversions.task_state(view.task_state(job)) for job in jobs)
    response.tasks = [session.stamped(message) for message in states]
    return response


def _describe_tasks(session: Host, request: Any, response: Any) -> Any:
    if halted := session.coordinator.halted:
        return _respond(response, Reply(*halted))
    view = session.coordinator.view
    known = [*view.open, *(view.closed if request.include_closed else ())]
    ids = heapq.nsmallest(
        PAGE + 1, (id for id in set(request.ids or known) if id > request.after and view.find(id))
    )
    for job in filter(None, map(view.find, ids[:PAGE])):
        details = summaries.task_details(job, view.task_state(job))
        session.stamped(details.state)
        response.tasks.append(details)
    response.next = ids[PAGE - 1] if len(ids) > PAGE else ""
    return response


def _describe_way(session: Host, request: Any, response: Any) -> Any:
    view = session.coordinator.view
    if request.agv in view.plant.starts:
        way = view.way_of_agv(request.agv)
    elif request.agv:
        words = unknown("AGV", request.agv[:MAX_NAME_LENGTH], view.plant.starts)
        return _respond(response, Reply(Code.UNKNOWN_AGV, words))
    elif job := view.find(request.task_id):
        way = view.way_of_task(job)
    else:
        words = f"unknown task {request.task_id[:MAX_NAME_LENGTH]!r}"
        return _respond(response, Reply(Code.UNKNOWN_TASK, words))
    response.points = [float(value) for point in way for value in (point.x, point.y)]
    return response


def _read_history(session: Host, request: Any, response: Any) -> Any:
    response.entries = list(map(_entry, session.history.archive.after(request.after, PAGE)))
    return response


def _entry(entry: Entry) -> msg.HistoryEntry:
    fields = entry._asdict() | {key: int(getattr(entry, key)) for key in ("kind", "code", "status")}
    del fields["time"]
    message = msg.HistoryEntry(**fields | {"tardiness": float(entry.tardiness)})
    conversions.set_time(message.time, entry.time)
    return message


ORDERS: dict[str, tuple[Any, Serve]] = {
    "submit_task": (srv.SubmitTask, _ordering(lambda r: conversions.request_from(r.task))),
    "cancel_task": (srv.CancelTask, _ordering(lambda r: Cancel(r.id))),
    "resolve_task": (srv.ResolveTask, _ordering(_resolve)),
    "set_agv_available": (
        srv.SetAgvAvailable,
        _ordering(lambda r: SetAvailable(r.agv, r.available)),
    ),
    "pause": (srv.Pause, _ordering(lambda r: Pause(r.paused))),
    "evacuate": (srv.Evacuate, _ordering(lambda r: Evacuate(r.reason))),
    "set_equipment_by_hand": (
        srv.SetEquipmentByHand,
        _ordering(lambda r: SetByHand(r.name, r.by_hand)),
    ),
    "update_task": (srv.UpdateTask, _ordering(_update)),
    "remove_carrier": (srv.RemoveCarrier, _ordering(lambda r: Remove(r.carrier))),
    "send_carrier": (srv.SendCarrier, _ordering(lambda r: Send(r.carrier, r.station))),
    "charge_carrier": (srv.ChargeCarrier, _ordering(lambda r: Charge(r.carrier, r.charger))),
    "set_closed": (srv.SetClosed, _ordering(lambda r: SetClosed(r.station, r.other_end, r.closed))),
    "reload": (srv.Reload, _reload),
}
SERVICES: dict[str, tuple[Any, Serve]] = {
    "give_order": (srv.GiveOrder, _give_order),  # first, so that a client finds it no later
    **ORDERS,
    "list_tasks": (srv.ListTasks, _list_tasks),
    "describe_tasks": (srv.DescribeTasks, _describe_tasks),
    "describe_way": (srv.DescribeWay, _describe_way),
    "read_history": (srv.ReadHistory, _read_history),
}
