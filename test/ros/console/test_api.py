"""`ahasp serve` before a real planner, as an order system meets it."""

import json
from urllib.parse import quote

import pytest
import yaml

pytest.importorskip("tornado", reason="needs the extra [console]")

from support.console import serving, until
from support.ros import PLANT, msg

TASK = {"id": "T1", "source": "C", "destination": "D"}


def ids(client, query=""):
    return [task["id"] for task in client.get(f"/api/tasks?{query}").body["tasks"]]


def test_tasks_are_posted_listed_changed_and_refused(rig):
    rig.planner()
    assert rig.submit("before").code == 0
    with serving(rig) as client:
        assert ids(client) == ["before"]
        assert "can take work" in client.get("/api/tasks/before").body["message"]
        task = TASK | {"id": "a/b <script>", "due": "2037-03-15T14:30:00.5+01:00", "weight": 2}
        assert [client.post("tasks", task).status for _ in range(2)] == [201, 200]
        (listed,) = client.get("/api/tasks?search=SCRIPT+d").body["tasks"]
        assert listed == client.get(f"/api/tasks/{quote(task['id'], safe='')}").body
        assert listed.items() >= (task | {"due": "2037-03-15T13:30:00.500000Z"}).items()
        assert 'tasks {"id": "a/b <script>"' in rig.output()
        assert "from 127.0.0.1: OK 'accepted'" in rig.output()

        for route, body, outcome, words in (
            ("tasks", task | {"weight": 3}, (409, "ID_CONFLICT"), "other content"),
            ("tasks", TASK | {"source": "c"}, (422, "UNKNOWN_STATION"), "did you mean 'C'"),
            ("tasks", TASK | {"source": "island"}, (422, "UNREACHABLE_STATION"), "island"),
            ("cancel", {"id": "T9"}, (404, "UNKNOWN_TASK"), "T9"),
            ("resolve", {"id": "before", "action": "retry"}, (409, "WRONG_STATUS"), "not attached"),
            ("agv", {"agv": "c9", "available": True}, (404, "UNKNOWN_AGV"), "c9"),
            ("agv", {"agv": "c1", "available": False}, (200, "OK"), "no new task"),
            ("pause", None, (200, "OK"), "paused"),
            ("resume", {}, (200, "OK"), "running"),
            ("cancel", {"id": "before"}, (200, "OK"), "cancelled"),
        ):
            answer = client.post(route, body)
            assert (answer.outcome, words in answer.body["message"]) == (outcome, True), answer
        assert client.get("/api/tasks/T1").outcome == (404, "UNKNOWN_TASK")
        until(lambda: ids(client, "status=cancelled,done") == ["before"])
        assert ids(client, "offset=1&limit=5") == ["before"]
        assert client.get("/api/tasks?status=lost").outcome == (400, "INVALID")

        rows = "Id;From;To;Due\nU1;C;D;10 min\nU2;C;nowhere;\n".encode("utf-16")
        for _ in range(2):
            outcome = client.post("task-lists?name=list.csv", rows).body
            assert (outcome["accepted"], outcome["refused"][0]["id"]) == (1, "U2")
        assert client.get("/api/tasks/U1").body["due"]
        faulty = client.post("task-lists?name=list.csv", b"id,source,destination,due\nV,C,D,soon\n")
        assert (faulty.status, faulty.body["message"][:11]) == (400, "list.csv:2:")


@pytest.mark.long
def test_the_stream_follows_a_task_to_its_end_and_through_a_restart(rig):
    planner = rig.planner()
    rig.start("simulated_fleet", speed_up=20)
    with serving(rig) as client:
        with client.events() as events:
            assert client.post("tasks", TASK).status == 201
            seen = []
            for event, data, id in events:
                if event == "task":
                    seen.append(data["status"])
                    if last_id := data["status"] == "DONE" and id:
                        break
            assert seen.index("ATTACHING") < seen.index("LOADED") < seen.index("DONE")
            planner.kill()
            next(data for _, data, _ in events if data == {"connected": False})
        assert client.post("pause").outcome == (503, "NO_PLANNER")
        assert client.get("/api/tasks").outcome == (503, "NO_PLANNER")

        rig.planner()
        assert rig.submit("T2").code == msg.ErrorCode.OK
        until(lambda: client.get("/api/tasks").body.get("total") == 2)
        assert client.post("tasks", TASK).status == 200
        for headers, first in (({"Last_Event_ID": last_id}, "T2"), ({}, "T1")):
            with client.events(**headers) as events:
                assert next(data["id"] for event, data, _ in events if event == "task") == first


def test_the_plant_its_history_and_its_metrics_keep_text_as_text(rig):
    parser = pytest.importorskip("prometheus_client.parser", reason="needs the extra [console]")
    odd = 'B"} 1 \\n{ü'
    plant = yaml.safe_load(PLANT.replace("B", "odd"))
    plant["site"]["room"], plant["charging"] = {"odd": 1}, {"chargers": ["A"]}
    rig.plant.write_text(json.dumps(plant).replace('"odd"', json.dumps(odd)))
    planner = rig.planner()
    rig.start("simulated_fleet", speed_up=20)
    with serving(rig) as client:

        def metrics():
            families = parser.text_string_to_metric_families(client.get("/metrics").body)
            samples = (sample for family in families for sample in family.samples)
            return {(it.name[6:], *it.labels.values()): it.value for it in samples}

        until(lambda: client.get("/api/health").status == 200)
        stations = {it["name"]: it for it in client.get("/api/stations").body["stations"]}
        assert (stations["A"]["use"], stations["A"]["room"]) == ("charger", None)
        assert stations[odd].items() >= {"x": 6, "room": 1, "shuttles": ["s1"]}.items()
        assert metrics()["chamber_shuttles", odd] == 1

        assert client.get("/api/history").body["entries"][-1]["text"] == "The planner has started"
        named = {"Ahasp_Sender": quote("WMS <Zoë>\n"), "X_Forwarded_For": "x, 192.0.2.7"}
        late = TASK | {"id": odd, "due": "2020-01-01T00:00:00Z"}
        assert client.post("tasks", late, **named).status == 201
        (entry,) = client.get(f"/api/history?kind=request&task={quote(odd)}").body["entries"]
        assert entry["sender"] == "WMS <Zoë> (192.0.2.7 through 127.0.0.1)"
        assert entry["text"] == f"Task {odd}, from C to D: accepted"
        until(lambda: metrics()["tasks_ended_total", "DONE"] == 1)
        client.post("tasks", TASK | {"release_in": 9000, "due_in": 60})
        until(lambda: metrics()["wait_seconds_total", "RELEASE", "carrier"] > 0)
        figures = metrics()
        assert figures["tasks_done_late_total",] == figures["late_tasks", "foreseen"] == 1
        assert figures["queue_length",] == figures["agvs", "carrier", "WAITING"] == 1
        assert figures["tardiness_seconds_total",] > 1e8 and figures["latency_seconds_count",] >= 5
        carrier, _ = client.get("/api/agvs").body["agvs"]
        assert (carrier["task"], carrier["wait_cause"]) == ("T1", "RELEASE")
        assert 0.9 < carrier["battery"] == figures["battery_ratio", "c1"] < 1
        assert ids(client, "status=open") == ids(client, "late=true") == ["T1"]

        first = client.get("/api/history?limit=1").body
        rest = client.get(f"/api/history?before={first['next']}").body
        assert [*first["entries"], *rest["entries"]] == client.get("/api/history").body["entries"]
        assert client.get("/api/history?since=2037-01-01T00:00:00Z").body["entries"] == []
        answer = client.post("task-lists", b"id,from,to\nV,C,nowhere\n")
        assert (answer.outcome, len(answer.body["refused"])) == ((422, "ALL_REFUSED"), 1)

        planner.kill()
        until(lambda: client.get("/api/health").outcome == (503, "NO_PLANNER"))
        assert metrics()["in_charge",] == 0 and ("queue_length",) not in metrics()
        assert client.get("/api/history?search=refused").body["current"] is False
