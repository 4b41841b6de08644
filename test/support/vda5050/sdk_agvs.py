"""A fleet on PyPI's `vda5050-sdk`: `python sdk_agvs.py FLEET.json`.

The protocol is all the SDK's. Only the two hooks for driving and acting are filled in. Each line of
output is an event, in JSON.
"""

import asyncio
import json
import math
import random
import sys
from pathlib import Path

from vda5050 import ActionStatus, VehicleClient, VehicleConfig
from vda5050.client.agv.executor import OrderExecutor

FLEET = json.loads(Path(sys.argv[1]).read_text())
STRIDE = 0.5  # metres between two looks at where it is
SCATTER = 0.03  # metres by which it misses a node
BODIES = {}


def tell(event, agv, **more):
    print(json.dumps({"event": event, "agv": agv, **more}, separators=(",", ":")), flush=True)


class Body(OrderExecutor):
    def __init__(self, name, client):
        super().__init__(client.publisher)
        self.name, self.client, self.rider, self.random = name, client, None, random.Random(name)

    @property
    def place(self):
        return self.client.publisher.agv_position

    async def visit_node(self, node):
        goal = node.node_position
        end = [value + self.random.uniform(-SCATTER, SCATTER) for value in (goal.x, goal.y)]
        start = self.place.x, self.place.y
        strides = math.ceil(math.dist(start, end) / STRIDE)
        for stride in range(1, strides + 1):
            await asyncio.sleep(STRIDE / FLEET["speed"] / FLEET["timeLapse"])
            x, y = (a + (b - a) * stride / strides for a, b in zip(start, end, strict=True))
            for body in filter(None, (self, self.rider)):  # to move is no reason to send a state
                body.place.x, body.place.y = x, y
            if FLEET["agvs"][self.name]["kind"] == "carrier":
                tell("position", self.name, x=x, y=y)
        self.place.theta = self.place.theta if goal.theta is None else goal.theta

    async def run_action(self, action, **_):
        kind, given = action.action_type, {p.key: p.value for p in action.action_parameters}
        tell("action", self.name, type=kind, task=given["task"], x=self.place.x, y=self.place.y)
        self.client.report_action(action.action_id, ActionStatus.RUNNING)
        await asyncio.sleep(given["duration"] / FLEET["timeLapse"])
        if FLEET["agvs"][self.name]["kind"] == "carrier":
            self.rider = BODIES[given["partner"]] if kind == "attach" else None
        self.client.report_action(action.action_id, ActionStatus.FINISHED)

    async def work(self, order):
        try:
            await self.run(order)
        except Exception as error:  # which the SDK would swallow
            tell("crash", self.name, why=repr(error))


async def main():
    for name, start in FLEET["agvs"].items():
        config = VehicleConfig(
            manufacturer="sdk", serial_number=name, broker_url=FLEET["url"], validate_messages=True
        )
        client = VehicleClient(config)
        await client.connect()
        client.update_position(x=start["x"], y=start["y"], theta=0.0, map_id="hall")
        BODIES[name] = Body(name, client)
        client.on_order(BODIES[name].work)
    await asyncio.Event().wait()


asyncio.run(main())
