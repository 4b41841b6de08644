// The task list. The server searches it, and sends only the page that is shown.

import { keptFresh } from "../connection.js";
import { chip, chooser, inWords, keepRows, make, setText } from "../elements.js";
import { hasEnded } from "../orders/tasks.js";
import { live, onChange, planNow } from "../state.js";
import { clockTime, duration, secondsOf } from "../times.js";

const ROWS = 10;
const TONES = { QUEUED: "", SCHEDULED: "", BLOCKED: "bad", DONE: "good", CANCELLED: "", ABORTED: "odd" };
let firstRow = 0, shown = null;

export const statusChip = ({ status }) => chip(inWords(status), TONES[status] ?? "busy");

/** The words and the tone for how late a task was, is or will be. */
export function lateness(task) {
  if (hasEnded(task) || !task.due) return [task.tardiness >= 1 ? `${duration(task.tardiness)} late` : "", "bad"];
  const due = secondsOf(task.due), overdue = planNow() - due, late = secondsOf(task.expected_end) - due;
  if (overdue >= 1) return [`${duration(overdue)} overdue`, "bad"];
  return [late >= 1 ? `will be ${duration(late)} late` : "", "odd"];
}

function row(task) {
  const { id, status, message, source, destination } = task;
  const small = (text) => text && make("small", { title: text }, text);
  const crew = [task.carrier, task.shuttle].filter(Boolean).join(" + "), late = lateness(task);
  const cell = (data, ...builders) => [data, () => make("td", {}, ...builders.map((build) => build()))];
  const time = (iso) => {
    const words = iso ? clockTime(secondsOf(iso), false) : "";
    return cell(words, () => words);
  };
  return [
    id,
    cell(id, () => chooser("task", id)),
    cell([status, message], () => statusChip(task), () => small(message)),
    cell([source, destination, crew], () => source && `${source} → ${destination}`, () => small(crew)),
    time(task.due),
    time(task.expected_end),
    cell(late, () => chip(...late)),
  ];
}

function fill() {
  const { total, tasks } = shown;
  setText(byId("found"), total ? `${whole(firstRow + 1)} to ${whole(firstRow + tasks.length)} of ${whole(total)}` : "No such tasks");
  byId("earlier").disabled = !firstRow;
  byId("later").disabled = firstRow + ROWS >= total;
  keepRows(byId("tasks"), "tr", tasks.map(row));
}

const refresh = keptFresh(
  () => `api/tasks?${byId("filter").value}&${new URLSearchParams({ search: byId("search").value, offset: firstRow, limit: ROWS })}`,
  (page) => {
    if (page.total && !page.tasks.length) return turnTo(Math.floor((page.total - 1) / ROWS) * ROWS);
    shown = page;
    fill();
  },
);

function turnTo(row) {
  firstRow = Math.max(row, 0);
  refresh();
}

export function showLateTasks() {
  [byId("search").value, byId("filter").value] = ["", "late=true"];
  turnTo(0);
  byId("filter").focus({ preventScroll: true });
  byId("tasks-section").scrollIntoView();
}

byId("search").oninput = byId("filter").onchange = () => turnTo(0);
byId("earlier").onclick = () => turnTo(firstRow - ROWS);
byId("later").onclick = () => turnTo(firstRow + ROWS);
onChange(["status", "shift", "role"], () => live.status.planner && refresh(), ["fleet", "status"]);
onChange(["fleet"], () => shown && fill());
