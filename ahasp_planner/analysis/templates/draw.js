// What the charts share, in the report and in the console. Each draws a scene, whose form
// `analysis/scene.py` gives. Users' text only ever enters the page through textContent.

const byId = (id) => document.getElementById(id);
const whole = (value) => Math.round(value).toLocaleString("en");
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Give each task its crew and each turn its span, which every chart wants. */
function link(scene) {
  for (const task of scene.tasks) task.crew = [];
  for (const agv of scene.agvs) {
    for (const turn of agv.turns) {
      Object.assign(turn, { agv, task: scene.tasks[turn.task] });
      Object.assign(turn, { start: turn.steps[0][1], end: turn.steps.at(-1)[2] });
      turn.task.crew.push(turn);
    }
  }
  return scene;
}

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function addTip(element, text) {
  add(element, "title", {}, text);
  return element;
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `11px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text) => ruler.measureText(text).width;
const widest = (texts) => texts.reduce((most, text) => Math.max(most, textWidth(text)), 0);

/** The text, or its two ends if it is wider than `room`, or nothing if too little would be left. */
function fitted(text, room) {
  if (textWidth(text) <= room) return text;
  const letters = [...text];
  for (let half = Math.floor(Math.min(letters.length, room / 3) / 2); half >= 3; half--) {
    const short = [...letters.slice(0, half), "…", ...letters.slice(-half)].join("");
    if (textWidth(short) <= room) return short;
  }
  return "";
}

/** The least of 1, 2, 5, 10, 20 and so on that is `least` or more. */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

function ticks(low, high, most) {
  const step = roundStep((high - low) / Math.max(most, 1));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

const kindClass = (kind) => `kind${kind % 4}`;

/** An AGV's symbol, centred on the origin: squares and discs take turns among the kinds. */
function addBadge(parent, kind, label = "", size = 17) {
  const group = add(parent, "g", { class: `badge ${kindClass(kind)}` });
  const corner = kind % 2 ? size / 2 : 2;
  add(group, "rect", { x: -size / 2, y: -size / 2, width: size, height: size, rx: corner });
  if (label) add(group, "text", { "font-size": Math.min(10, 12 - 1.6 * label.length) }, label);
  return group;
}

const moveTo = (element, x, y) => element.setAttribute("transform", `translate(${x} ${y})`);

/** `entries` are [text, draw], where `draw` gets a small picture with the origin in its middle. */
function fillLegend(id, entries) {
  const spans = entries.map(([text, draw]) => {
    const span = document.createElement("span");
    draw(add(span, "svg", { width: 16, height: 16, viewBox: "-8 -8 16 16" }));
    span.append(text);
    return span;
  });
  byId(id).replaceChildren(...spans);
}

const kindEntries = (scene) =>
  scene.kinds.map((name, kind) => [name, (svg) => addBadge(svg, kind, "", 14)]);

/** Scroll `box` sideways so that `x` is in view. */
function follow(box, x) {
  if (x < box.scrollLeft || x > box.scrollLeft + 0.9 * box.clientWidth) {
    box.scrollLeft = x - 0.2 * box.clientWidth;
  }
}

/** `when` puts a time into words, and `long` a lateness. */
function describe(task, when, long = (seconds) => `${seconds.toFixed(1)} s`) {
  const lines = [
    `${task.id}: ${task.stations.join(" → ")}`,
    task.crew.map((turn) => turn.agv.name).join(" + "),
    `done at ${when(task.done)}`,
  ];
  if (task.planned != null) lines.push(`planned for ${when(task.planned)}`);
  if (task.due !== null) lines.push(`due at ${when(task.due)}`);
  if (task.late) lines.push(`${long(task.late)} late`);
  return lines.join("\n");
}
