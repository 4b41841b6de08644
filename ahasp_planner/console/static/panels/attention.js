// Is anything wrong? Each trouble in words, with the buttons that clear it.

import { button, chooser, counted, joined, keepRows, make, sentence, setText } from "../elements.js";
import { adviceOf, equipmentOrders, openPlace, placeWords, remediesOf, setPaused } from "../orders/fleet.js";
import { live, onChange } from "../state.js";
import { duration } from "../times.js";
import { showLateTasks } from "./tasks.js";

// A trouble has a `title`, which may lead to a `subject`, and `words`, `advice` and `orders`.
// It is `grave` if something is broken, or late already. `late` are tasks with their seconds.

function* ofThePlanner({ fleet, details }) {
  if (fleet.error_code) yield { grave: true, title: "The planner releases nothing", words: fleet.message };
  if (fleet.evacuating) {
    yield { grave: true, title: "Evacuating", words: "carriers park, and nothing else starts", orders: [["Resume…", () => setPaused(false)]] };
  } else if (fleet.paused) {
    yield { title: "Paused", words: "nothing new is released", orders: [["Resume", () => setPaused(false)]] };
  }
  if (details?.history_trouble) yield { title: "The history is not saved", words: details.history_trouble };
}

function* ofAgvs({ fleet }) {
  const crews = new Map(); // the two AGVs of a task share its trouble
  for (const agv of fleet.agvs.filter((it) => it.trouble || it.remedies.length)) {
    const key = agv.trouble && agv.task_id ? `${agv.task_id}\n${agv.trouble}` : agv.name;
    crews.set(key, [...(crews.get(key) ?? []), agv]);
  }
  for (const crew of crews.values()) {
    const [first] = crew, names = crew.map((agv) => agv.name).join(" and "), ofTask = first.trouble && first.task_id;
    yield {
      grave: crew.some((agv) => agv.state === "FAULT"),
      title: ofTask ? `Task ${first.task_id}, with ${names}` : names,
      subject: ofTask ? ["task", first.task_id] : ["agv", first.name],
      words: first.trouble || first.activity,
      advice: adviceOf(first),
      orders: remediesOf(crew).slice(0, 2),
      more: remediesOf(crew).length > 2,
    };
  }
}

function* ofEquipment({ fleet }) {
  for (const item of fleet.equipment) {
    const orders = equipmentOrders(item);
    if (orders.length) yield { grave: Boolean(item.trouble), title: item.name, words: item.trouble || item.activity, orders };
  }
}

function* ofLateness({ shift }) {
  const { overdue, foreseen } = shift;
  if (overdue.count) yield { key: "overdue", grave: true, title: `${counted(overdue.count, "task is", "tasks are")} overdue`, late: overdue };
  if (foreseen.count) yield { key: "foreseen", title: `${counted(foreseen.count, "task")} will be late`, late: foreseen };
}

function* ofTheFloor({ fleet }) {
  const places = [...fleet.closed_lanes.map(({ start, end }) => [start, end]), ...fleet.closed_stations.map((name) => [name])];
  for (const place of places) {
    yield { title: `${sentence(placeWords(place))} is closed`, subject: ["place", place], orders: [["Open…", () => openPlace(...place)]] };
  }
  for (const name of fleet.unknown_agvs) yield { title: name, words: "reports, but the plant has no AGV of that name" };
  for (const warning of fleet.warnings) yield { title: warning };
}

function lateWords({ count, worst }) {
  const named = worst.map(([id, seconds]) => make("span", {}, chooser("task", id), ` by ${duration(seconds)}`));
  const rest = count > worst.length ? [" and ", button(`${whole(count - worst.length)} more`, showLateTasks, "link")] : [];
  return [...joined(named, ", "), ...rest];
}

function row({ title, key = title, subject, grave, words = "", advice = "", late, orders = [], more }) {
  const text = () => {
    const heading = make("b", { className: grave ? "grave" : "" }, subject ? chooser(...subject, title) : title);
    return make("div", {}, heading, words, ...(late ? lateWords(late) : []), advice && make("small", {}, sentence(advice)));
  };
  const buttons = () => {
    const given = orders.map(([verb, action], n) => button(verb, action, grave && !n ? "primary" : "", `${verb} ${title}`));
    return make("div", { className: "order buttons" }, ...given, more && Object.assign(chooser(...subject, "More…"), { className: "" }));
  };
  return [key, [[title, grave, words, advice, late], text], [[orders.map(([verb]) => verb), more], buttons]];
}

onChange(["fleet", "shift", "details"], () => {
  const found = [ofThePlanner, ofAgvs, ofEquipment, ofLateness, ofTheFloor].flatMap((find) => [...find(live)]);
  found.sort((a, b) => !a.grave - !b.grave);
  byId("attention-section").className = found[0]?.grave ? "bad" : found.length ? "odd" : "";
  setText(byId("attention-title"), found.length ? `⚠ ${counted(found.length, "thing needs", "things need")} attention` : "✓ Nothing needs attention");
  document.title = `${found.length ? `(${found.length}) ` : ""}Fleet console`;
  keepRows(byId("attention"), "li", found.map(row));
}, ["site", "fleet", "shift"]);
