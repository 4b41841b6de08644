"""Drive a headless Chromium over a pipe, by its DevTools protocol: no driver and no network."""

import base64
import json
import os
import select
import shutil
import signal
import subprocess
from contextlib import contextmanager

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
FLAGS = (
    "--headless",
    "--remote-debugging-pipe",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)
PATIENCE = 60


@contextmanager
def browser(profile):
    """Yield a `Page` in a new Chromium, whose profile is kept in the folder `profile`."""
    flags = [*FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
    # Chromium reads commands from descriptor 3 and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", CHROMIUM, *flags]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, bufsize=0, start_new_session=True, **pipes) as process:
        try:
            yield Page(process)
        finally:
            os.killpg(process.pid, signal.SIGKILL)


class Page:
    """One tab. `problems` gathers its errors, its console output and its requests to any host."""

    def __init__(self, process):
        self._process, self._buffer, self._count, self._session = process, b"", 0, {}
        self.problems, self._home = [], "data:"
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")
        self.resize(1280, 900)

    def open(self, path):
        """Load a file's content alone: it can lean on nothing beside it."""
        self.problems.clear()
        content = base64.b64encode(path.read_bytes()).decode()
        self.call("Page.navigate", url=f"data:text/html;base64,{content}")
        self.wait_for("location.protocol == 'data:' && document.readyState == 'complete'")

    def visit(self, url):
        """Load a server's page, which may ask that server for more."""
        self.problems.clear()
        self._home = url
        self.call("Page.navigate", url=url)
        self.wait_for(f"location.href == {url!r} && document.readyState == 'complete'")

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)

    def evaluate(self, expression):
        options = {"returnByValue": True, "awaitPromise": True}
        answer = self.call("Runtime.evaluate", expression=expression, **options)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait_for(self, condition):
        again = f"Date.now() - began > {PATIENCE * 900} ? done(false) : setTimeout(check, 20)"
        check = f"const began = Date.now(), check = () => ({condition}) ? done(true) : {again};"
        met = self.evaluate(f"new Promise((done) => {{ {check} check(); }})")
        assert met, (condition, self.evaluate("document.body.innerText"))

    def each(self, selector, expression="it.textContent"):
        """The value of `expression` for each element `it` that matches."""
        return self.evaluate(
            f"[...document.querySelectorAll({selector!r})].map((it) => {expression})"
        )

    def call(self, method, **params):
        self._count += 1
        request = {"id": self._count, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        while (message := self._receive()).get("id") != self._count:
            self._note(message.get("method"), message.get("params"))
        assert "error" not in message, message
        return message["result"]

    def _note(self, event, details):
        if event in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"):
            self.problems.append(details)
        elif event == "Network.requestWillBeSent":
            url = details["request"]["url"]
            if not url.startswith(("data:", self._home)):
                self.problems.append(url)

    def _receive(self):
        while b"\0" not in self._buffer:
            assert select.select([self._process.stdout], [], [], PATIENCE)[0], "Chromium is silent"
            chunk = self._process.stdout.read(1 << 20)
            assert chunk, "Chromium has quit"
            self._buffer += chunk
        message, self._buffer = self._buffer.split(b"\0", 1)
        return json.loads(message)
