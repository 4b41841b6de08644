// The Gantt chart: a row for each AGV, under a time axis for each kind.

const PHASES = {
  approach: "approach",
  attach: "attach, detach",
  retrieve: "to source",
  load: "load",
  deliver: "to destination",
  unload: "unload",
  work: "work",
  park: "to park",
  charge: "charge",
  wait: "wait for partner",
  room: "wait for room",
  traffic: "wait for traffic",
  fault: "held by a fault",
  permit: "wait for a permit",
  battery: "wait for a battery",
  closure: "held by a closure",
  pause: "paused",
};
const AXIS = 24, LABEL = 13, BAR = 12, MARGIN = 10;
const rowHeight = (scene) => LABEL + BAR + 9 + (scene.compared ? 5 : 0);

const box = (left, right, top, height) => `M${left} ${top}H${right}v${height}H${left}z`;
const pointer = (x, top) => `M${x} ${top}l4 7h-8z`;

/**
 * Draw the times from `start` to `end`, `zoom` times as wide as the page. `axis` gives at most so
 * many times with their labels, `when` and `long` put a time and a lateness into words, and `seek`
 * hears of a click. Returns what moves the cursor.
 */
function drawGantt(scene, { start, end, axis, when, long, zoom = 1, seek = () => {} }) {
  const holder = byId("gantt"), ROW = rowHeight(scene);
  holder.replaceChildren();
  const rowTop = (agv) => (agv.kind + 1) * AXIS + scene.agvs.indexOf(agv) * ROW;
  const height = rowTop(scene.agvs.at(-1)) + ROW;
  drawNames(holder, scene, rowTop, height);
  const scroller = holder.appendChild(document.createElement("div"));
  scroller.className = "scroll";

  const width = zoom * Math.max(scroller.clientWidth - 1, 300);
  const scale = (width - 2 * MARGIN) / (end - start);
  const x = (time) => Math.round(10 * (MARGIN + (time - start) * scale)) / 10;
  const svg = add(scroller, "svg", { width, height, role: "img", "aria-label": "Gantt chart" });

  scene.agvs.forEach((agv, row) => {
    if (row % 2 === 0) add(svg, "rect", { class: "stripe", y: rowTop(agv), width, height: ROW });
  });
  scene.kinds.forEach((_, kind) => {
    const rows = scene.agvs.filter((agv) => agv.kind === kind).map(rowTop);
    for (const [time, label] of axis(width / 90)) {
      add(svg, "path", { class: "grid", d: `M${x(time)} ${rows[0] - 4}V${rows.at(-1) + ROW}` });
      if (Math.min(x(time), width - x(time)) < textWidth(label) / 2) continue;
      add(svg, "text", { class: "soft middle", x: x(time), y: rows[0] - 7 }, label);
    }
  });
  const marks = new Map(scene.tasks.map((task) => [task, []]));
  for (const agv of scene.agvs) drawRow(svg, scene, agv, rowTop(agv), x, end, marks, long);
  for (const [task, elements] of marks) {
    const light = (on) => elements.forEach((element) => element.classList.toggle("lit", on));
    for (const element of elements) {
      addTip(element, describe(task, when, long));
      element.onpointerenter = () => light(true);
      element.onpointerleave = () => light(false);
    }
  }
  svg.onclick = (event) => seek(start + (event.clientX - svg.getBoundingClientRect().left - MARGIN) / scale);
  fillGanttLegend(svg);

  const cursor = add(svg, "path", { class: "cursor", d: `M0 ${AXIS - 4}V${height}` });
  svg.append(...svg.querySelectorAll("text")); // above the cursor, which must not strike them out
  return (time) => {
    moveTo(cursor, x(time), 0);
    cursor.style.visibility = time > start ? "" : "hidden";
    follow(scroller, x(time));
  };
}

function drawNames(holder, scene, rowTop, height) {
  const names = [...scene.agvs.map((agv) => agv.name), ...scene.kinds];
  const room = Math.min(widest(names), 160);
  const svg = add(holder, "svg", { width: room + 28, height });
  scene.kinds.forEach((name, kind) => {
    const y = rowTop(scene.agvs.find((agv) => agv.kind === kind)) - 7;
    add(svg, "text", { class: "soft strong", y }, fitted(name, room));
  });
  for (const agv of scene.agvs) {
    const middle = rowTop(agv) + LABEL + BAR / 2;
    moveTo(addBadge(svg, agv.kind, agv.badge), 9, middle);
    addTip(add(svg, "text", { x: 23, y: middle + 4 }, fitted(agv.name, room)), agv.name);
  }
}

/** One path for each phase keeps the page light. `marks` collects what stands for each task. */
function drawRow(svg, scene, agv, top, x, horizon, marks, long = (seconds) => `${whole(seconds)} s`) {
  const barTop = top + LABEL, foot = top + rowHeight(scene) - 9;
  if (!agv.turns.length) add(svg, "text", { class: "soft", x: MARGIN + 4, y: barTop + 10 }, "no task");
  const outlines = {};
  const paint = (phase, start, end) => {
    if (end > start) (outlines[phase] ??= []).push(box(x(start), x(end), barTop, BAR));
  };
  for (const turn of agv.turns) for (const [phase, start, end] of turn.steps) paint(phase, start, end);
  for (const [phase, start, end] of agv.spells) paint(phase, start, end); // these lie on top
  for (const [phase, boxes] of Object.entries(outlines)) {
    add(svg, "path", { class: phase, d: boxes.join("") });
  }
  const mark = (task, style, d) => marks.get(task).push(add(svg, "path", { class: style, d }));
  for (const [task, start, end] of agv.planned) {
    mark(scene.tasks[task], "planned", box(x(start) + 1, x(end) - 1, barTop + BAR + 1.5, 3));
  }
  for (const [index, turn] of agv.turns.entries()) {
    const { task } = turn;
    const left = Math.max(x(turn.start), 0), right = x(turn.end);
    // A due time is on the end of the task, so it is drawn in the row of the AGV that ends it.
    const endsHere = turn === task.crew.at(-1);
    const wordy = `${task.id} +${long(Math.max(task.late, 1))}`;
    const room = x(Math.min(agv.turns[index + 1]?.start ?? horizon, horizon)) - left - 5;
    const label = task.late && endsHere && textWidth(wordy) <= room ? wordy : fitted(task.id, room);
    if (label && right > 0) add(svg, "text", { class: task.late ? "late" : "", x: left + 1, y: barTop - 3 }, label);
    mark(task, "turn", box(left, right, barTop, BAR));
    if (endsHere && task.late) {
      mark(task, "late", pointer(x(task.due), foot) + box(x(task.due), right, foot + 4, 3));
    } else if (endsHere && task.due !== null && task.due <= horizon) {
      mark(task, "due", pointer(x(task.due), foot));
    }
  }
}

function fillGanttLegend(svg) {
  const shapes = [
    ...Object.entries(PHASES).map(([phase, text]) => [phase, text, box(-8, 8, -5, 10)]),
    ["planned", "as planned", box(-8, 8, -1.5, 3)],
    ["due", "due", pointer(0, -4)],
    ["late", "late, from due to done", pointer(-4, -4) + box(-4, 8, 0, 3)],
  ];
  const drawn = shapes.filter(([style]) => svg.querySelector(`path.${style}`));
  fillLegend(
    "gantt-legend",
    drawn.map(([style, text, d]) => [text, (icon) => add(icon, "path", { class: style, d })]),
  );
}
