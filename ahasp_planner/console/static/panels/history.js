// What happened? The planner's history, which the server searches.

import { keptFresh } from "../connection.js";
import { chip, chooser, inWords, keepRows, make, setText } from "../elements.js";
import { live, onChange } from "../state.js";
import { clockTime, secondsOf } from "../times.js";

const ROWS = 14;
const LOOKS = { REQUEST: ["+", ""], ORDER: ["›", "busy"], OUTCOME: ["✓", "good"], FAULT: ["!", "bad"], RECOVERY: ["↺", "good"], PLANNER: ["●", ""] };
const pages = []; // the `before` of each page that has been turned to
let next = null, revision = null;

function look({ kind, code, sender, status, tardiness }) {
  if (sender && code !== "OK") return ["✕", "odd", "refused"];
  if (kind === "OUTCOME" && (status !== "DONE" || tardiness >= 1)) return [status === "DONE" ? "✓" : "–", "odd"];
  return LOOKS[kind] ?? ["?", ""];
}

/** For `keepRows`. With `linked`, an entry leads to its task or AGV. */
export function entryRow(entry, linked) {
  const { serial, text, sender, task, agvs } = entry, when = clockTime(secondsOf(entry.time));
  const [sign, tone, remark] = look(entry), subject = task ? ["task", task] : agvs.length ? ["agv", agvs[0]] : null;
  const by = sender && make("small", {}, ` · ${remark ? `${remark}; asked ` : ""}by ${sender}`);
  return [
    serial,
    [when, () => make("time", { dateTime: entry.time }, when)],
    [serial, () => Object.assign(chip(sign, tone), { title: inWords(entry.kind), role: "img" })],
    [serial, () => make("div", {}, linked && subject ? chooser(...subject, text) : text, by)],
  ];
}

const refresh = keptFresh(
  () => {
    const question = { search: byId("history-search").value, kind: byId("history-filter").value, limit: ROWS };
    return `api/history?${new URLSearchParams({ ...question, ...(pages.length && { before: pages.at(-1) }) })}`;
  },
  (page) => {
    next = page.next;
    keepRows(byId("history"), "li", page.entries.map((entry) => entryRow(entry, true)));
    setText(byId("history-note"), page.entries.length ? "" : "No such entries");
    byId("newer").disabled = !pages.length;
    byId("older").disabled = !next;
  },
  ({ message }) => setText(byId("history-note"), `No history: ${message}`),
);

byId("history-search").oninput = byId("history-filter").onchange = () => refresh((pages.length = 0));
byId("newer").onclick = () => refresh(pages.pop());
byId("older").onclick = () => refresh(next !== pages.at(-1) && pages.push(next));
onChange(["role"], () => (revision = null), []); // another run of the server counts anew
onChange(["status"], () => revision !== live.status.history && refresh((revision = live.status.history)), ["fleet", "status"]);
