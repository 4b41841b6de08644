"""The server's refusals, over real sockets. No planner runs, so what passes them all gets 503."""

import logging
import socket
from contextlib import ExitStack, closing

import pytest

pytest.importorskip("tornado", reason="needs the extra [console]")

from ahasp_planner.console import limits, mirror
from ahasp_planner.console.access import Access
from ahasp_planner.console.orders import ORDERS
from ahasp_planner.console.refusal import STATUSES
from ahasp_planner.console.server import ROUTES, Console
from ahasp_planner.execution.effects import Code
from ahasp_planner.model import InputError
from support.console import PATIENCE, TOKEN, WATCH_TOKEN, Client, until

READINGS = [
    *(f"/api/{it}" for it in ("tasks", "agvs", "stations", "history", "health")),
    "/metrics",
]
PASSED = (503, "NO_PLANNER")
TASK = {"id": "T1", "source": "A", "destination": "B"}


@pytest.fixture
def console(monkeypatch):
    monkeypatch.setattr(mirror, "QUIET", 0.0)
    access = Access(port=0, names=("fleet.example",), token=TOKEN, watch_token=WATCH_TOKEN)
    with closing(Console(access, planner=None)) as console:
        yield console


@pytest.fixture
def client(console):
    return Client(console.port, TOKEN)


def connect(console, first_bytes=b""):
    connection = socket.create_connection(("127.0.0.1", console.port), PATIENCE)
    connection.sendall(first_bytes)
    return connection


def head(line, *headers):
    lines = [f"{line} HTTP/1.1", "Host: localhost", f"Authorization: Bearer {TOKEN}", *headers]
    return "\r\n".join([*lines, "", ""]).encode()


def test_all_but_the_page_and_the_description_needs_a_token(console):
    for stranger in (Client(console.port), Client(console.port, TOKEN + "x")):
        for path in (
            "/api/tasks/T1",
            *READINGS,
            "/api/events",
            "/view",
            "/view/chosen",
            "/view/charts",
        ):
            assert stranger.get(path).outcome == (401, "NO_TOKEN")
        for route in (*ORDERS, "task-lists", "task-lists/preview"):
            assert stranger.post(route).outcome == (401, "NO_TOKEN")
        for path in ("/", "/static/gantt.js", "/api/openapi.json"):
            assert stranger.get(path).status == 200


def test_the_watch_token_may_only_watch(console):
    watcher = Client(console.port, WATCH_TOKEN)
    for route in (*ORDERS, "task-lists"):
        assert watcher.post(route).outcome == (403, "WATCH_ONLY")
    assert [watcher.get(path).status for path in READINGS] == [503] * 5 + [200]
    with watcher.events("/view") as events:
        assert next(events)[:2] == ("role", {"mayOrder": False})


def test_a_token_in_a_url_opens_nothing_and_no_token_is_logged(console, client, caplog):
    caplog.set_level(logging.INFO)
    stranger = Client(console.port)
    assert stranger.post(f"pause?token={TOKEN}").status == 401
    assert stranger.get(f"/nowhere?token={TOKEN}").status == 404
    assert client.post(f"pause?token={TOKEN}").outcome == (400, "INVALID")
    assert client.post("pause").outcome == PASSED
    assert len(caplog.records) == 3
    assert TOKEN not in caplog.text


def test_an_order_is_logged_with_its_sender_and_as_one_line(client, caplog):
    caplog.set_level(logging.INFO)
    client.post("cancel", {"id": "a\u2028b"}, X_Forwarded_For="192.0.2.7")
    (line,) = caplog.messages
    assert line.startswith(
        'cancel {"id": "a\\u2028b"} from 127.0.0.1 for \'192.0.2.7\': NO_PLANNER'
    )


def test_a_foreign_host_name_is_refused(client):
    for host in ("foreign.example", "localhost.foreign.example", "127.0.0.1.foreign.example:80"):
        for path in ("/", *READINGS, "/view"):
            assert client.get(path, Host=host).outcome == (403, "FOREIGN_HOST")
    for host in ("localhost:1", "[::1]:8080", "Fleet.Example", "fleet.example.:443"):
        assert client.get("/", Host=host).status == 200


def test_a_foreign_page_is_refused(client):
    for origin in ("http://foreign.example", "null", f"http://127.0.0.1:{client.port + 1}"):
        assert client.post("pause", Origin=origin).outcome == (403, "FOREIGN_PAGE")
    for site in ("cross-site", "same-site"):
        assert client.get("/api/tasks", Sec_Fetch_Site=site).outcome == (403, "FOREIGN_PAGE")
    assert client.post("pause", Origin=client.url[:-1]).outcome == PASSED
    by_proxy = {"Host": "fleet.example", "Origin": "https://fleet.example"}
    assert client.post("pause", **by_proxy).outcome == PASSED
    assert client.post("tasks", TASK, Content_Type="text/plain").outcome == (415, "NOT_JSON")


def test_a_foreign_page_may_link_to_ours_but_not_frame_it(client):
    linked = client.get("/", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document")
    assert "frame-ancestors 'none'" in linked.headers["Content-Security-Policy"]
    assert linked.status == 200
    assert client.get("/", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="iframe").status == 403


def test_only_its_own_files_are_served(client):
    for path in ("/static/..", "/static/../server.py", "/static/report.html"):
        assert client.get(path).outcome == (404, "NOT_FOUND")
    assert client.get("/api/pause").outcome == (405, "METHOD_NOT_ALLOWED")


@pytest.mark.parametrize(
    ("route", "limit"), [("tasks", limits.MAX_BODY_BYTES), ("task-lists", limits.MAX_UPLOAD_BYTES)]
)
def test_a_large_body_is_refused_before_it_is_sent(console, route, limit):
    with connect(console, head(f"POST /api/{route}", f"Content-Length: {limit + 1}")) as it:
        answer = it.makefile("rb").read()
    assert answer.startswith(b"HTTP/1.1 413")
    assert f"limit of {limit:,} bytes".encode() in answer


def test_a_body_of_no_stated_length_has_the_same_limit(console, caplog):
    caplog.set_level(logging.INFO)
    chunk = b"%x\r\n%b\r\n0\r\n\r\n" % (size := limits.MAX_BODY_BYTES + 1, b" " * size)
    with connect(console, head("POST /api/pause", "Transfer-Encoding: chunked") + chunk) as it:
        assert it.recv(12) == b"HTTP/1.1 413"
    Client(console.port).get("/")
    assert ["TOO_LARGE" in line for line in caplog.messages] == [True]


def test_large_headers_are_refused(client):
    with pytest.raises(ConnectionError):
        client.get("/", Cookie="x" * limits.MAX_HEADER_BYTES)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b"{", "not valid JSON"),
        (b"\xff", "not valid JSON"),
        (b"[" * 10_000, "not valid JSON"),
        (b'{"id": "a", "id": "b"}', "a key is repeated"),
        ([TASK], "must be one JSON object"),
        ({"id": "T1"}, "source: is missing"),
        (TASK | {"id": None}, "id: is missing"),
        (TASK | {"id": 7}, "id: must be text, not 7"),
        (TASK | {"id": "a\0b"}, "control character"),
        (TASK | {"id": "\ud800"}, "control character"),
        (TASK | {"id": "x" * 129}, "1 to 128 characters"),
        (TASK | {"dew": 1}, "unknown field 'dew'; did you mean 'due'?"),
        (TASK | {"weight": True}, "weight: must be a number"),
        (TASK | {"weight": float("nan")}, "weight: must be from 0"),
        (TASK | {"due_in": 10**400}, "due_in: must be from 0"),
        (TASK | {"due": 1800000000}, "due: must be an ISO time"),
        (TASK | {"due": "2027-03-15T14:30:00"}, "with its offset"),
        (TASK | {"due": "2027-02-30T14:30:00Z"}, "is not a date"),
        (TASK | {"due": "9999-12-31T23:59:59Z"}, "before 2038"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_task_is_refused_with_the_reason(client, body, words):
    answer = client.post("tasks", body)
    assert answer.outcome == (400, "INVALID")
    assert words in answer.body["message"]


def test_idle_connections_make_room_but_a_viewer_keeps_its_own(console, client, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CONNECTIONS", 5)
    with client.events() as events, ExitStack() as stack:
        idle = [stack.enter_context(connect(console)) for _ in range(8)]
        assert client.post("pause").outcome == PASSED
        assert [connection.recv(1) for connection in idle[:5]] == [b""] * 5
        assert next(events)[:2] == ("planner", {"connected": False})
        assert len(console.context.streams) == 1


def test_streams_are_limited_and_one_that_ends_makes_room(console, client, monkeypatch):
    monkeypatch.setattr(limits, "MAX_STREAMS", 2)
    with client.events(), client.events("/view"):
        assert client.get("/api/events").outcome == (503, "BUSY")
    until(lambda: not console.context.streams)


def test_a_client_that_does_not_finish_its_request_is_dropped(monkeypatch):
    monkeypatch.setattr(limits, "STALL", 0.2)
    with closing(Console(Access(port=0), planner=None)) as console:
        for begun in (b"GET / HT", head("POST /api/pause", "Content-Length: 2") + b"{"):
            with connect(console, begun) as connection:
                assert connection.recv(1) == b""


def test_a_client_that_does_not_read_holds_up_nobody(console, client, monkeypatch):
    monkeypatch.setattr(limits, "STALL", 3.0)
    state = {"status": 0, "carrier": "", "shuttle": "", "expected_end": 0.0, "tardiness": 0.0}
    state |= {"error_code": 26, "message": "x" * 2000}  # only a fault's words are an event
    with connect(console, head("GET /api/events")), client.events() as events:
        until(lambda: len(console.context.streams) == 2)
        console.hear("task_states", [state | {"id": f"T{n}"} for n in range(8000)])
        assert any(data.get("id") == "T7999" for _, data, _ in events)
        until(lambda: len(console.context.streams) == 1)


def test_a_port_in_use_is_named(console):
    with pytest.raises(InputError, match=rf"cannot listen on '127.0.0.1', port {console.port}: "):
        Console(Access(port=console.port), planner=None)


def test_the_description_has_every_route_and_every_refusal_has_a_status(client):
    paths = client.get("/api/openapi.json").body["paths"]
    assert all(
        client.ask(m.upper(), p, None, {}).status not in (404, 405)
        for p in paths.keys() - {"/api/events"}
        for m in paths[p]
    )
    public = [route for route in ROUTES if route.startswith(("/api/", "/metrics"))]
    assert len(paths) == len(ORDERS) + len(public) - 3  # the orders' two routes, and its own
    assert {code.name for code in Code if code < Code.STEP_FAILED} <= set(STATUSES)
