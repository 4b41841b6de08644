"""A client of a console on this machine."""

import http.client
import json
import re
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from typing import NamedTuple

PATIENCE = 120.0  # only ever used up by a failing test
TOKEN, WATCH_TOKEN = "the-token-of-a-test", "the-watch-token-of-a-test"


class Answer(NamedTuple):
    status: int
    body: object
    headers: object

    @property
    def outcome(self):
        return self.status, self.body["code"]


def until(condition):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def port_in(read_log):
    """The port that a console has said it listens on."""
    return int(until(lambda: re.findall(r"is at http://127.0.0.1:(\d+)/", read_log()))[-1])


class Client:
    def __init__(self, port, token=""):
        self.port, self.url = port, f"http://127.0.0.1:{port}/"
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}

    def get(self, path, **headers):
        return self.ask("GET", path, None, headers)

    def post(self, route, body=None, **headers):
        """Bytes, and a generator of them, go as they are."""
        data = json.dumps(body) if isinstance(body, dict | list) else body
        return self.ask(
            "POST", f"/api/{route}", data, {"Content_Type": "application/json"} | headers
        )

    def ask(self, *request):
        with self._response(*request) as response:
            is_json = response.headers["Content-Type"] == "application/json"
            body = json.load(response) if is_json else response.read().decode()
            return Answer(response.status, body, response.headers)

    @contextmanager
    def events(self, path="/api/events", **headers):
        """Yields an iterator of (event, data, id)."""

        def read():
            fields, deadline = {}, time.monotonic() + PATIENCE
            for line in response:
                assert time.monotonic() < deadline
                name, _, value = line.decode().rstrip("\n").partition(": ")
                fields[name] = value
                if not name and "data" in fields:
                    yield fields["event"], json.loads(fields["data"]), fields.get("id")
                    fields, deadline = {}, time.monotonic() + PATIENCE

        with self._response("GET", path, None, headers) as response:
            assert (response.status, response.headers["Content-Type"]) == (200, "text/event-stream")
            yield read()

    @contextmanager
    def _response(self, method, path, body, headers):
        headers = self._headers | {name.replace("_", "-"): it for name, it in headers.items()}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, PATIENCE)) as connection:
            connection.request(method, path, body, headers)
            with connection.getresponse() as response:
                yield response


@contextmanager
def serving(rig):
    """A client of `ahasp serve`, beside the rig's planner."""
    command = [sys.executable, "-m", "ahasp_planner", "serve", "--port", "0"]
    with rig.log.open("ab") as log:
        process = subprocess.Popen([*command, "--namespace", rig.namespace], stdout=log, stderr=log)
    try:
        client = Client(port_in(rig.output))
        until(lambda: client.get("/api/tasks").status == 200)
        yield client
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    finally:
        process.kill()
        process.wait()
