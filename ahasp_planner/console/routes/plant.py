"""The routes that tell of the plant, its history and the planner's health."""

from importlib.util import find_spec
from itertools import islice

from ahasp_planner.console import plant
from ahasp_planner.console.history import KINDS, Question
from ahasp_planner.console.refusal import Refusal
from ahasp_planner.console.routes.base import Route

DEFAULT_ENTRIES, MAX_ENTRIES, LAST_SERIAL = 100, 5000, 2**53 - 1


class Agvs(Route):
    async def get(self) -> None:
        self.query()
        await self.mirror.know_the_plant()
        await self.in_time(self.answer({"agvs": plant.agvs(self.mirror)}))


class Stations(Route):
    async def get(self) -> None:
        self.query()
        await self.mirror.know_the_plant()
        await self.in_time(self.answer({"stations": plant.stations(self.mirror)}))


class Chosen(Route):
    """For the page: the way of an AGV or a task, and the task as it is now."""

    async def get(self) -> None:
        query = self.query("agv", "task")
        agv, task_id, mirror = query.name("agv"), query.name("task"), self.mirror
        task = await mirror.task(task_id) if task_id else None
        way = []
        if mirror.offers("describe_way"):
            response = await mirror.ask("describe_way", {"agv": agv, "task_id": task_id})
            way = [round(value, 2) for value in response["points"]]
        await self.in_time(self.answer({"way": way, "task": task}))


class Charts(Route):
    """For the page: the schedule around now, and the marking."""

    async def get(self) -> None:
        self.query()
        if "fleet_state" not in self.mirror.latest:  # or else the last that was heard will do
            await self.mirror.know_the_plant()
        await self.in_time(self.answer(self.context.view.charts()))


class Entries(Route):
    async def get(self) -> None:
        query = self.query("search", "kind", "task", "agv", "since", "until", "before", "limit")
        question = Question(
            query.search(),
            query.choices("kind", KINDS.values()),
            query.name("task"),
            query.name("agv"),
            query.moment("since") or Question().since,
            query.moment("until") or Question().until,
            query.count("before", LAST_SERIAL, LAST_SERIAL),
        )
        limit, history = query.count("limit", DEFAULT_ENTRIES, MAX_ENTRIES), self.context.history
        await history.ready()
        found = list(islice(history.find(question), limit + 1))
        following = found[limit]["serial"] + 1 if len(found) > limit else None
        page = {"entries": found[:limit], "next": following, "current": history.is_current}
        await self.in_time(self.answer(page))


class Health(Route):
    def get(self) -> None:
        self.query()
        if refusal := plant.unfitness(self.mirror):
            raise refusal
        paused = self.mirror.latest["fleet_state"]["paused"]
        self.answer({"code": "OK", "message": f"the planner is in charge{', and paused' * paused}"})


class Metrics(Route):
    async def get(self) -> None:
        self.query()
        if not find_spec("prometheus_client"):
            cause = "/metrics needs prometheus-client: install ahasp_planner's [console] extra"
            raise Refusal("NOT_INSTALLED", cause)
        from ahasp_planner.console.metrics import exposition

        text, media_type = exposition(self.context, self.request.headers.get("Accept", ""))
        self.set_header("Content-Type", media_type)
        await self.in_time(self.finish(text))
