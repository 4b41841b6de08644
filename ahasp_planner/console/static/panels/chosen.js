// All about the AGV, the task or the place that has been chosen.

import { keptFresh } from "../connection.js";
import { badgeIcon, button, chip, chooser, joined, keepRows, make, sentence } from "../elements.js";
import { adviceOf, agvOrders, closePlace, equipmentOrders, openPlace, placeWords, remediesOf } from "../orders/fleet.js";
import { hasEnded, taskOrders } from "../orders/tasks.js";
import { agvNamed, choose, live, onChange, set } from "../state.js";
import { clockTime, secondsOf } from "../times.js";
import { batteryWords, stateChip } from "./fleet.js";
import { entryRow } from "./history.js";
import { lateness, statusChip } from "./tasks.js";

const PERIOD = 2000; // between two questions to the planner
const ENTRIES = 30;
const CAUSES = {
  PLANNING: "a plan",
  RELEASE: "its task's release",
  PARTNER: "its partner",
  TRAFFIC: "traffic",
  ROOM: "room at its destination",
  PERMIT: "a permit",
  BATTERY: "a battery",
  CLOSURE: "a closed lane or station",
  PAUSE: "the end of the pause",
  FAULT: "the end of a fault",
};
let lack = "", returnTo = null, actions = new Map();

// A sheet has a `title`, a `state`, `orders`, and `facts`. A fact is a heading and its pieces: text,
// or [kind, name] for what can be chosen in turn. One whose first piece is empty is left out.

const agvLinks = (names) => joined(names.filter(Boolean).map((name) => ["agv", name]), ", ");
const timeOf = (iso) => iso && clockTime(secondsOf(iso));
const waitOf = (agv) => (agv?.cause ? [CAUSES[agv.cause], ...(agv.waits_for.length ? [": ", ...agvLinks(agv.waits_for), ` near ${agv.waits_at}`] : [])] : []);

function agvSheet(name) {
  const agv = agvNamed(name);
  if (!agv) return { title: name, facts: [["Unknown", "the plant has no AGV of this name"]] };
  const facts = [
    ["Trouble", agv.trouble],
    ["What helps", adviceOf(agv)],
    ["Doing", !agv.trouble && agv.activity !== "idle" && agv.activity],
    ["Waits for", ...waitOf(agv)],
    ["Task", agv.task_id && ["task", agv.task_id]],
    ["Stands at", agv.station && ["place", [agv.station]]],
    ["Attached to", agv.attached_to && ["agv", agv.attached_to]],
    ["Load", agv.kind === "shuttle" && (agv.loaded ? "loaded" : "empty")],
    ["Battery", batteryWords(agv)],
  ];
  return { title: name, icon: true, state: stateChip(agv), facts, orders: agvOrders(agv) };
}

function taskSheet(id) {
  const task = live.chosenTask;
  if (!task) return { title: `Task ${id}`, facts: [["Unknown", lack]] };
  const crew = hasEnded(task) ? [] : live.fleet.agvs.filter((agv) => agv.task_id === id);
  const troubled = crew.filter((agv) => agv.trouble), hasFault = task.error_code !== "OK";
  const facts = [
    ["Way", task.source && ["place", [task.source]], " → ", ["place", [task.destination]]],
    [hasFault ? "Trouble" : "Just now", task.message || crew[0]?.activity],
    ["What helps", troubled.length && adviceOf(troubled[0])],
    ["Waits for", ...(hasFault ? [] : waitOf(crew[0]))],
    ["AGVs", ...agvLinks([task.carrier, task.shuttle])],
    ["Due", timeOf(task.due), lateness(task)[0] && ` (${lateness(task)[0]})`],
    [hasEnded(task) ? "Ended" : "Expected", timeOf(task.expected_end)],
    ["Release", task.release > task.arrival && timeOf(task.release)],
    ["Weight", task.weight !== 1 && String(task.weight)],
  ];
  return { title: `Task ${id}`, state: statusChip(task), facts, orders: [...remediesOf(troubled), ...taskOrders(task)] };
}

function placeSheet(place) {
  const [name, otherEnd] = place, { fleet, details } = live;
  const isThis = ({ start, end }) => place.includes(start) && place.includes(end);
  const closed = otherEnd ? fleet.closed_lanes.some(isThis) : fleet.closed_stations.includes(name);
  const equipment = fleet.equipment.filter((item) => (otherEnd ? item.lanes.some(isThis) : item.station === name));
  const chamber = !otherEnd && (details?.chambers.find((it) => it.station === name) ?? { room: details?.room, shuttles: [] });
  const facts = [
    ["Here", ...agvLinks(fleet.agvs.filter((agv) => !otherEnd && agv.station === name).map((agv) => agv.name))],
    ["Room", chamber.room && `${chamber.shuttles.length} of ${chamber.room} taken `, ...agvLinks(chamber.shuttles ?? [])],
    ...equipment.map((item) => [item.name, item.trouble || item.activity]),
  ];
  const orders = [closed ? ["Open…", () => openPlace(...place)] : ["Close…", () => closePlace(...place)], ...equipment.flatMap(equipmentOrders)];
  return { title: sentence(placeWords(place)), state: chip(closed ? "closed" : "open", closed ? "bad" : "good"), facts, orders };
}

function showSheet() {
  if (!live.chosen) return;
  const { kind, name } = live.chosen;
  const { title, icon, state = chip(""), facts, orders = [] } = { agv: agvSheet, task: taskSheet, place: placeSheet }[kind](name);
  const piece = (it) => (Array.isArray(it) ? chooser(...it, String(it[1])) : it);
  const factRow = ([heading, ...pieces]) => [
    heading,
    [heading, () => make("dt", {}, heading)],
    [pieces, () => make("dd", { className: heading === "Trouble" ? "bad" : "" }, ...pieces.map(piece))],
  ];
  byId("chosen-title").replaceChildren(...(icon ? [badgeIcon(name)] : []), title);
  byId("chosen-state").replaceChildren(state);
  keepRows(byId("facts"), "div", facts.filter(([, first]) => first).map(factRow));
  // An order is looked up when it is given, so that it knows the task as that is by then.
  actions = new Map(orders);
  keepRows(byId("chosen-orders"), "span", [...actions.keys()].map((verb) => [verb, [verb, () => button(verb, () => actions.get(verb)())]]));
}

const question = () => live.chosen && live.chosen.kind !== "place" && new URLSearchParams({ [live.chosen.kind]: live.chosen.name });

const askPlanner = keptFresh(
  () => question() && `view/chosen?${question()}`,
  (answer) => {
    set("chosenTask", answer.task);
    set("way", answer.way);
  },
  ({ message }) => (lack = message),
);
const askHistory = keptFresh(
  () => question() && `api/history?${question()}&limit=${ENTRIES}`,
  ({ entries }) => {
    byId("its-history-title").hidden = !entries.length;
    keepRows(byId("its-history"), "li", entries.map((entry) => entryRow(entry, false)));
  },
);

function refresh() {
  if (document.hidden) return;
  askPlanner();
  askHistory();
}

onChange(["chosen"], () => {
  const panel = byId("chosen"), wasOpen = !panel.hidden;
  [lack, panel.hidden, byId("its-history-title").hidden] = ["", !live.chosen, true];
  byId("its-history").replaceChildren();
  if (!live.chosen) return wasOpen && returnTo?.focus({ preventScroll: true });
  if (!panel.contains(document.activeElement)) returnTo = document.activeElement;
  refresh();
  if (returnTo === byId("floor")) return;
  panel.focus({ preventScroll: true });
  const isSheet = getComputedStyle(panel).position === "fixed";
  byId(isSheet ? "floor-section" : "now").scrollIntoView({ block: isSheet ? "start" : "nearest" });
});
onChange(["chosen", "fleet", "way"], showSheet);
onChange(["answered"], refresh);
setInterval(refresh, PERIOD);
byId("unchoose").onclick = () => choose(null);
addEventListener("keydown", ({ key }) => key === "Escape" && !byId("dialog").open && choose(null));
