// What stands still: the occupancy map, the lanes, the stations and their names.

import { live } from "../state.js";
import { placeLabels } from "./labels.js";

/** The site in the form that is drawn. A station with two lanes that no task names is a junction. */
export function survey() {
  const { floor, lanes } = live.site, served = new Set(live.served);
  const stations = new Map(floor.stations.map(([name, point, use]) => [name, { name, use, point: floor.points[point], others: [] }]));
  for (const ends of lanes) ends.forEach((name, n) => stations.get(name).others.push(stations.get(ends[1 - n]).point));
  for (const station of stations.values()) {
    const { name, use, point: [x, y], others } = station;
    if (use === "station" && others.length > 1 && !served.has(name)) station.use = "junction";
    // In pixels, whose y runs down. Its name is best off on the side that has no lanes.
    const headings = others.map(([ox, oy]) => Math.atan2(y - oy, ox - x));
    station.away = [Math.cos, Math.sin].map((part) => headings.reduce((sum, heading) => sum - part(heading), 0));
    if (Math.hypot(...station.away) < 0.3) station.away = [Number(headings.some((it) => Math.abs(Math.sin(it)) > 0.7)), -1];
  }
  const lengths = floor.lanes.map(([a, b]) => Math.hypot(...floor.points[a].map((it, axis) => it - floor.points[b][axis])));
  return { stations, spacing: lengths.sort((a, b) => a - b)[lengths.length >> 2] ?? Infinity };
}

export class Ground {
  constructor(svg) {
    this.backdrop = add(svg, "image", { class: "backdrop", ...UNIT_SQUARE });
    this.lanes = add(svg, "g");
    this.under = add(svg, "g");
    this.stations = add(svg, "g");
    this.names = add(svg, "g");
  }

  /** `size` is that of an AGV, and `pressing` are {name, at, away} that must be named first. */
  draw({ stations }, viewport, size, pressing) {
    const { floor } = live.site, project = viewport.projection(), points = floor.points.map(project);
    this.backdrop.style.display = floor.backdrop ? "" : "none";
    if (floor.backdrop) {
      if (this.backdrop.href.baseVal !== floor.backdrop.picture) this.backdrop.href.baseVal = floor.backdrop.picture;
      this.backdrop.setAttribute("transform", backdropMatrix(floor.backdrop.corners, points));
    }
    for (const layer of [this.lanes, this.stations, this.names]) layer.replaceChildren();
    const crosses = ([a, b]) => [0, 1].every((axis) => Math.max(points[a][axis], points[b][axis]) > 0 && Math.min(points[a][axis], points[b][axis]) < viewport.size[axis]);
    drawLanes(this.lanes, floor.lanes.filter(crosses), points);
    if (floor.toScale) drawScale(add(this.lanes, "g", { transform: "translate(10 -4)" }), viewport.scale, viewport.size[1]);

    const seen = [...stations.values()].map((it) => ({ ...it, at: project(it.point) })).filter(({ at }) => viewport.sees(at, size));
    const of = (...uses) => seen.filter(({ use }) => uses.includes(use));
    const dots = (list, radius) => list.map(({ at }) => circle(at, radius)).join("");
    const shrink = Math.min(size / 17, 1.15);
    add(this.stations, "path", { class: "junction", d: dots(of("junction"), 1.6) });
    add(this.stations, "path", { class: "station", d: dots(of("station"), 4 * shrink) });
    for (const { use, at } of of("parking", "charger")) addStation(this.stations, use, 0, 0).setAttribute("transform", `translate(${at}) scale(${shrink})`);

    const reach = 0.66 * size, first = new Set(pressing.map(({ name }) => name));
    const rest = (...uses) => of(...uses).filter(({ name, at }) => viewport.sees(at) && !first.has(name));
    const groups = [
      { names: pressing.filter(({ at }) => viewport.sees(at)), gap: reach + 6, style: "halo strong", sides: 8, always: true },
      { names: rest("station", "parking", "charger"), gap: reach + size / 8, style: "halo", sides: 3 },
      { names: rest("junction"), gap: size / 2 - 2, style: "halo soft", sides: 1, allOrNone: true },
    ];
    const pixels = of("station", "parking", "charger").map(({ at }) => at);
    const taken = pixels.map(([x, y]) => [x - reach, y - reach, x + reach, y + reach]);
    taken.push([0, viewport.size[1] - 26, 110, viewport.size[1]]); // the scale
    for (const { text, box, style } of placeLabels(groups, pixels, taken, viewport.size)) {
      add(this.names, "text", { class: `middle ${style}`, x: (box[0] + box[2]) / 2, y: box[3] - 3 }, text);
    }
  }
}

export const circle = ([x, y], r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
