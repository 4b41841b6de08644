// How the shift has gone, and whether the open tasks will be on time.

import { counted, setText } from "../elements.js";
import { live, onChange, planNow } from "../state.js";
import { clockTime, isSimulated, shiftSpan } from "../times.js";

const SLOT = 300; // seconds, as in console/shift.py
const MOST_BARS = 24;

function showCount(id, count) {
  setText(byId(id), whole(count));
  byId(id).className = count ? "" : "none";
}

function showShift() {
  const [start, end] = shiftSpan(live.shift.starts);
  const slots = live.shift.slots.filter(([time]) => time >= start);
  const [done, late] = [1, 2].map((column) => slots.reduce((sum, slot) => sum + slot[column], 0));
  const worked = planNow() - (slots[0]?.[3] ?? Infinity); // since the shift's first task
  setText(byId("shift-title"), isSimulated() && !start ? "Since the start" : `This shift, since ${clockTime(start, false)}`);
  showCount("done", done);
  showCount("done-late", late);
  setText(byId("rate"), worked >= SLOT ? whole((3600 * done) / worked) : "–");
  drawPace(slots, start, end);
}

function drawPace(slots, start, end) {
  const svg = byId("pace"), width = SLOT * Math.ceil((end - start) / SLOT / MOST_BARS);
  const bars = Array.from({ length: Math.ceil((end - start) / width) }, () => [0, 0]);
  for (const [time, done, late] of slots.filter(([time]) => time < end)) {
    const bar = bars[Math.floor((time - start) / width)];
    [bar[0], bar[1]] = [bar[0] + done, bar[1] + late];
  }
  const top = Math.max(...bars.map(([done]) => done), 1);
  svg.setAttribute("viewBox", `0 0 ${bars.length} ${top}`);
  svg.replaceChildren();
  ["deliver", "late"].forEach((style, column) => {
    add(svg, "path", { class: style, d: bars.map((bar, n) => box(n, n + 0.75, top - bar[column], bar[column])).join("") });
  });
}

function showOutlook() {
  const { open, overdue, foreseen, unsure } = live.shift;
  const counts = { "on-time": open - overdue.count - foreseen.count - unsure, foreseen: foreseen.count, overdue: overdue.count, unsure };
  setText(byId("outlook-title"), open ? counted(open, "open task") : "No open tasks");
  Object.entries(counts).forEach(([id, count], n) => {
    showCount(id, count);
    byId("shares").children[n].style.flex = count;
  });
  byId("unsure").parentElement.hidden = !unsure;
}

onChange(["fleet", "shift"], showShift, ["fleet", "shift"]);
onChange(["shift"], showOutlook, ["shift"]);
