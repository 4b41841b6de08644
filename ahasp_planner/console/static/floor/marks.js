// What changes on the floor besides the AGVs: ways, closures, doors, full chambers and trouble.

import { live } from "../state.js";
import { circle } from "./ground.js";

const DOOR_LOOKS = { 2: "door open", 3: "door out", 4: "door open" }; // by the constants of EquipmentSummary
const UNDER = ["full", "released", "closed", "way", "door", "door open", "door out"];
const OVER = ["cross", "waits", "heads", "ring", "alarms mild", "alarms"];

const line = (points) => (points.length ? `M${points.join("L")}` : "");
const pairs = (numbers) => numbers.flatMap((x, n) => (n % 2 ? [] : [[x, numbers[n + 1]]]));
export const middle = ([a, b = a]) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
export const cross = ([x, y]) => `M${x - 5} ${y - 5}l10 10m0-10l-10 10`;
export const alarm = ([x, y]) => `M${x} ${y - 9}l9 16h-18zm0 6v4.5m0 1.5v1.8`;
export const chamber = ([x, y], r) => `M${x - r + 3} ${y - r}H${x + r - 3}q3 0 3 3V${y + r - 3}q0 3-3 3H${x - r + 3}q-3 0-3-3V${y - r + 3}q0-3 3-3z`;

/** Each kind of mark is one path. */
export class Marks {
  constructor(under, over) {
    const paths = (layer, styles) => styles.map((style) => [style, add(layer, "path", { class: style })]);
    this.paths = new Map([...paths(under, UNDER), ...paths(over, OVER)]);
  }

  /** `spots` are the AGVs' pixels, and `chosen` those of what is chosen. */
  draw({ stations }, project, size, spots, chosen) {
    const { fleet, details, way } = live, shapes = new Map([...this.paths.keys()].map((style) => [style, ""]));
    const put = (style, shape) => shapes.set(style, shapes.get(style) + shape);
    // A name is unknown for a moment when the plant is reloaded.
    const at = (names, draw) => names.every((name) => stations.has(name)) && draw(names.map((name) => project(stations.get(name).point)));
    const beside = ([x, y]) => [x - size / 2 - 6, y - size / 2];

    for (const { station, room, shuttles } of details?.chambers ?? []) {
      if (shuttles.length >= room) at([station], ([spot]) => put("full", chamber(spot, 0.66 * size)));
    }
    put("way", line(pairs(way).map(project)));
    for (const { start, end } of fleet.closed_lanes) at([start, end], (ends) => [put("closed", line(ends)), put("cross", cross(middle(ends)))]);
    for (const name of fleet.closed_stations) at([name], ([spot]) => put("cross", cross(spot)));
    for (const { lanes, station, status, trouble } of fleet.equipment) {
      for (const { start, end } of lanes) at([start, end], (ends) => put(DOOR_LOOKS[status] ?? "door", doorBar(...ends)));
      if (trouble) at(station ? [station] : [lanes[0].start, lanes[0].end], (ends) => put("alarms", alarm(beside(middle(ends)))));
    }
    for (const agv of fleet.agvs.filter(({ name }) => spots.has(name))) {
      put("released", line(pairs(agv.released).map(project)));
      if (agv.trouble && !(agv.kind === "shuttle" && agv.attached_to)) put(agv.state === "FAULT" ? "alarms" : "alarms mild", alarm(beside(spots.get(agv.name))));
      for (const other of agv.waits_for.filter((name) => spots.has(name))) {
        arrow(spots.get(agv.name), spots.get(other), size / 2 + 3).forEach((shape, n) => put(["waits", "heads"][n], shape));
      }
    }
    for (const spot of chosen) put("ring", circle(spot, 0.72 * size + 3));
    for (const [style, path] of this.paths) path.setAttribute("d", shapes.get(style));
  }
}

/** The shaft and the head of an arrow that bows clear of the lane, and stops `short` of its ends. */
function arrow([ax, ay], [bx, by], short) {
  const length = Math.hypot(bx - ax, by - ay) || 1, bow = 48 / length;
  const [cx, cy] = [(ax + bx) / 2 + (by - ay) * bow, (ay + by) / 2 - (bx - ax) * bow];
  const leg = Math.hypot(bx - cx, by - cy) || 1, [ux, uy] = [(bx - cx) / leg, (by - cy) / leg];
  const from = [ax + ((cx - ax) * short) / leg, ay + ((cy - ay) * short) / leg];
  const [x, y] = [bx - ux * short, by - uy * short];
  const barb = (side) => [x - 8 * ux + 4 * side * uy, y - 8 * uy - 4 * side * ux];
  return [`M${from}Q${cx} ${cy} ${x} ${y}`, `${line([[x, y], barb(1), barb(-1)])}z`];
}
