"""The test's side of a robot: its coupling, load and battery drivers, and its stand-in Nav2."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path

from sensor_msgs.msg import BatteryState
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger

from ahasp_planner.ros.topics import Topic, latched

EFFECTS = {
    "attach": {"coupled": True},
    "detach": {"coupled": False},
    "load": {"loaded": True},
    "unload": {"loaded": False},
    "charge": {},
    "stop_charging": {},
}


class Drivers:
    """`senses` is what it publishes. A service in `jammed` fails."""

    def __init__(self, rig, name):
        self.rig, self.name, self.calls, self.jammed = rig, name, [], set()
        self.senses = {"coupled": False, "loaded": False, "stop": False, "tag": "", "battery": 0.5}
        kinds = dict.fromkeys(self.senses, Bool) | {"tag": String, "battery": BatteryState}
        self._publishers = {
            topic: rig.node.create_publisher(kind, f"/{name}/{topic}", 1)
            for topic, kind in kinds.items()
        }
        for service in EFFECTS:
            rig.node.create_service(Trigger, f"/{name}/{service}", partial(self._serve, service))
        rig.node.create_timer(0.05, self._publish)
        self._trouble = Topic(f"/{name}/trouble", String, latched(1)).publisher(rig.node)
        self._events = rig.collect(Topic(f"/{name}/events", String, latched(300)))

    def adapter(self, **parameters):
        defaults = {"agv": self.name, "robot_namespace": self.name, "timeout": 60}
        return self.rig.start("nav2_adapter", **defaults | parameters)

    def nav2(self, *arguments):
        script = Path(__file__).with_name("robot.py")
        command = [sys.executable, script, f"/{self.name}", *map(str, arguments)]
        with self.rig.log.open("ab") as log:
            process = self.rig.stack.enter_context(subprocess.Popen(command, stderr=log))
        self.rig.stack.callback(process.kill)
        return process

    def trouble(self, **trouble):
        heard = len(self.events("trouble"))
        self._trouble.publish(String(data=json.dumps(trouble)))
        self.rig.until(lambda: len(self.events("trouble")) > heard)

    def events(self, kind):
        texts = (event.data for event in self._events)
        return [json.loads(text) for text in texts if text.startswith(f'{{"event": "{kind}"')]

    def _serve(self, service, _, response):
        self.calls.append(service)
        response.success, response.message = service not in self.jammed, "jammed"
        if response.success:
            self.senses |= EFFECTS[service]
        return response

    def _publish(self):
        for topic, value in self.senses.items():
            publisher = self._publishers[topic]
            field = "percentage" if topic == "battery" else "data"
            publisher.publish(publisher.msg_type(**{field: value}))
