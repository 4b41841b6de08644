// What the page knows, and who draws when it changes.

/** The newest of each part of the stream, whose forms `console/view.py` gives, and the page's own. */
export const live = { chosen: null, chosenTask: null, way: [] };
export const planNow = () => live.fleet.header.stamp;
export const agvNamed = (name) => live.fleet.agvs.find((agv) => agv.name === name);

const painters = [];
let frame = 0;

/** Call `paint` in the frame after any of the parts has changed, once all that it `needs` is there. */
export function onChange(parts, paint, needs = ["site", "fleet"]) {
  painters.push({ parts, paint, needs, due: true });
}

export function set(part, data) {
  live[part] = data;
  for (const painter of painters) painter.due ||= painter.parts.includes(part);
  frame ||= requestAnimationFrame(paintAll);
}

function paintAll() {
  frame = 0;
  for (const painter of painters) {
    if (!painter.due || !painter.needs.every((part) => live[part])) continue;
    painter.due = false;
    painter.paint();
  }
}

/** The `kind` is "agv", "task" or "place". A place's `name` is a station, or a lane's two. */
export function choose(kind, name) {
  set("way", []);
  set("chosenTask", null);
  set("chosen", kind ? { kind, name } : null);
}
