// The report's Gantt chart and net, of the schedule around now. Each is fetched only while it is open.

import { keptFresh } from "../connection.js";
import { setText } from "../elements.js";
import { live, onChange, planNow, set } from "../state.js";
import { clockTime, duration } from "../times.js";

const PERIOD = 500;
const STEPS = ["approach", "retrieve", "deliver", "unload"];

/** A scene as the report has it, of these tasks. */
function sceneOf(site, tasks) {
  const agvs = new Map(site.agvs.map((agv) => [agv.name, { ...agv, turns: [], spells: [], planned: [] }]));
  const known = tasks.filter((task) => task.agvs.every((name) => agvs.has(name)));
  known.forEach(({ times, agvs: [carrier, shuttle] }, task) => {
    const steps = STEPS.map((phase, n) => [phase, times[n], times[n + 1]]);
    agvs.get(carrier).turns.push({ task, steps: steps.slice(0, -1) });
    agvs.get(shuttle).turns.push({ task, steps: steps.slice(1) });
  });
  const timed = known.map((task) => {
    const done = task.times.at(-1);
    return { ...task, done, late: task.due === null ? 0 : Math.max(done - task.due, 0) };
  });
  return link({ kinds: site.kinds, agvs: [...agvs.values()], tasks: timed });
}

/** A chart is emptied to be drawn anew, which must move neither the page nor its own scrolling. */
function redraw(holder, draw) {
  const { scrollLeft, offsetHeight } = holder;
  holder.style.minHeight = `${offsetHeight}px`;
  const drawn = draw();
  holder.style.minHeight = "";
  holder.scrollLeft = scrollLeft;
  return drawn;
}

function showGantt(site, { tasks, behind, ahead }) {
  const start = Math.max(planNow() - behind, 0), end = start + behind + ahead;
  const scene = sceneOf(site, tasks.filter(({ times }) => times.at(-1) > start && times[0] < end));
  const axis = (most) => ticks(start / 60, end / 60, Math.min(most, 20)).map((minute) => [60 * minute, clockTime(60 * minute, false)]);
  redraw(byId("gantt"), () => drawGantt(scene, { start, end, axis, when: clockTime, long: duration })(planNow()));
}

let net = {};

function showNet(site, schedule, marking) {
  const tasks = schedule.tasks.filter((task) => task.depth !== null);
  const shape = JSON.stringify([byId("net").clientWidth, site.agvs, tasks.map((task) => [task.id, task.agvs, task.depth])]);
  if (net.shape !== shape) {
    const scene = sceneOf(site, tasks);
    net = { shape, mark: scene.tasks.length ? redraw(byId("net"), () => drawNet(scene, clockTime)) : null };
    if (!net.mark) byId("net").replaceChildren();
  }
  const tokens = new Map(marking.tokens.map((token) => [token.agv, token.task_id]));
  // A token that has left the part that is drawn waits at its right edge.
  net.mark?.(
    (agv) => agv.turns.find((turn) => turn.task.id === tokens.get(agv.name)),
    (task) => (marking.firing.includes(task.id) ? "firing" : ""),
  );
  const counts = `${whole(marking.fired)} of ${whole(marking.total)} transitions have fired, ${marking.firing.length} firing, ${marking.enabled.length} enabled.`;
  setText(byId("marking"), `${counts} Each box is a task and each token an AGV. Only the next few tasks of each AGV are drawn.`);
}

const SECTIONS = ["schedule-section", "net-section"].map(byId);
const whileOpen = (section, draw) => () => section.open && draw(live.site, live.schedule, live.marking);
const refresh = keptFresh(
  () => !document.hidden && SECTIONS.some((section) => section.open) && "view/charts",
  ({ schedule, marking }) => {
    set("schedule", schedule);
    set("marking", marking);
  },
);

onChange(["schedule"], whileOpen(SECTIONS[0], showGantt), ["site", "fleet", "schedule"]);
onChange(["schedule"], whileOpen(SECTIONS[1], showNet), ["site", "fleet", "schedule", "marking"]);
for (const section of SECTIONS) section.ontoggle = refresh;
setInterval(refresh, PERIOD);
