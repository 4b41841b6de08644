"""The routes that need no token, as they tell nothing of the plant: the page and its files."""

from functools import cache
from importlib.resources import files

from tornado.web import HTTPError

from ahasp_planner.console.routes.base import Route
from ahasp_planner.console.routes.openapi import description

SHARED = ("page.css", "charts.css", "draw.js", "floor.js", "gantt.js", "net.js")  # the report's
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}


class File(Route):
    needs_token = False

    def get(self, name: str = "index.html") -> None:
        if name not in _files():
            raise HTTPError(404)
        self.set_header("Content-Type", f"{_TYPES[name.rpartition('.')[2]]}; charset=utf-8")
        self.finish(_files()[name])


class Description(Route):
    needs_token = False

    def get(self) -> None:
        self.answer(description())


@cache
def _files() -> dict[str, bytes]:
    report = files("ahasp_planner.analysis") / "templates"
    found = {name: (report / name).read_bytes() for name in SHARED}
    for entry in (files("ahasp_planner.console") / "static").iterdir():
        for file in entry.iterdir() if entry.is_dir() else [entry]:
            found[f"{entry.name}/{file.name}" if entry.is_dir() else file.name] = file.read_bytes()
    patterns = (report / "patterns.html").read_bytes()
    return found | {"index.html": found["index.html"].replace(b"<!-- patterns -->", patterns)}
