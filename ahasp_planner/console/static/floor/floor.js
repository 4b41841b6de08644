// The floor: puts its layers together, and lets people choose on it.

import { choose, live, onChange, set } from "../state.js";
import { addCell, Agvs } from "./agvs.js";
import { Ground, survey } from "./ground.js";
import { alarm, chamber, cross, Marks, middle } from "./marks.js";
import { Viewport } from "./viewport.js";

const LEGIBLE = 13; // pixels of an AGV, under which the details are left out
const svg = add(byId("floor"), "svg", { "aria-hidden": true });
const ground = new Ground(svg), agvs = new Agvs(svg), marks = new Marks(ground.under, add(svg, "g"));
const viewport = new Viewport(byId("floor"), () => set("viewport", viewport), pick);
let plan, spots = new Map(), named = "";

/** AGVs shrink with the lanes, but a few can stay legible. */
const agvSize = () => clamp(0.9 * plan.spacing * viewport.scale, live.site.agvs.length > 30 ? 5 : LEGIBLE, 22);
const pixelsOf = (names) => names.flatMap((name) => (plan.stations.has(name) ? [viewport.projection()(plan.stations.get(name).point)] : []));

/** Doors, and the stations that what is chosen has to do with. */
function pressingNames() {
  const { chosen, chosenTask: task, fleet } = live;
  const names = chosen?.kind === "place" ? chosen.name : task?.source ? [task.source, task.destination] : [];
  const stations = [...new Set(names)].flatMap((name) => pixelsOf([name]).map((at) => ({ ...plan.stations.get(name), at })));
  const doors = fleet.equipment.flatMap(({ name, lanes }) => {
    const ends = pixelsOf(Object.values(lanes[0] ?? {}));
    const isLevel = ends.length > 1 && Math.abs(ends[0][0] - ends[1][0]) > Math.abs(ends[0][1] - ends[1][1]);
    return ends.length > 1 ? [{ name, at: middle(ends), away: isLevel ? [0, 1] : [1, 0] }] : [];
  });
  return [...stations, ...doors];
}

function chosenPixels() {
  const { kind, name } = live.chosen ?? {}, task = live.chosenTask;
  if (kind === "agv") return spots.has(name) ? [spots.get(name)] : [];
  if (kind === "place") return pixelsOf(name).length ? [middle(pixelsOf(name))] : [];
  return pixelsOf(task?.source ? [task.source, task.destination] : []);
}

function draw() {
  const size = agvSize(), project = viewport.projection(), pressing = pressingNames();
  const wanted = JSON.stringify([viewport.centre, viewport.zoom, viewport.size, pressing.map(({ name }) => name)]);
  if (named !== wanted) {
    named = wanted;
    svg.style.setProperty("--lane", `${0.42 * size}px`);
    svg.classList.toggle("tiny", size < LEGIBLE);
    ground.draw(plan, viewport, size, pressing);
    byId("zoom-out").disabled = byId("zoom-all").disabled = viewport.zoom === 1;
  }
  spots = agvs.draw(plan, project, size);
  marks.draw(plan, project, size, spots, chosenPixels());
}

/** The AGV at a pixel, or else the station, or else the lane. */
function pick([x, y]) {
  const distance = ([[ax, ay], [bx, by] = [ax, ay]]) => {
    const share = clamp(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1), 0, 1);
    return Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
  };
  const nearest = (things, ends, reach) => things.map((it) => [distance(ends(it)), it]).filter(([far]) => far < reach).sort((a, b) => a[0] - b[0])[0]?.[1];
  const agv = nearest([...spots.keys()], (name) => [spots.get(name)], agvSize() / 2 + 6);
  const place = nearest([...plan.stations.keys()].map((name) => [name]), pixelsOf, 10) ?? nearest(live.site.lanes, pixelsOf, 12);
  choose(agv ? "agv" : place && "place", agv ?? place);
}

function showLegend() {
  const { fleet, details, site } = live, uses = new Set([...plan.stations.values()].map(({ use }) => use));
  const sample = (style, d) => (icon) => add(icon, "path", { class: style, d });
  const entries = [
    ...kindEntries(site),
    loadedEntry,
    ...Object.entries(STATION_USES).map(([use, text]) => uses.has(use) && [text, (icon) => addStation(icon, use, 0, 0)]),
    (details?.room || details?.chambers.length) && ["full or booked", sample("full", chamber([0, 0], 7))],
    fleet.equipment.some((item) => item.lanes.length) && doorEntry,
    fleet.agvs.some((agv) => agv.battery >= 0) && ["battery", (icon) => addCell(icon, -2)(0.6)],
    ["released", sample("released", "M-4 0H4")],
    live.way.length && ["way ahead", sample("way", "M-6 0H9")],
    site.floor.radius && ["waits for", sample("waits", "M-8 0H8")],
    (fleet.closed_lanes.length || fleet.closed_stations.length) && ["closed", sample("cross", cross([0, 0]))],
    ["trouble", sample("alarms", alarm([0, 1]))],
  ].filter(Boolean);
  if (byId("floor-legend").textContent !== entries.map(([text]) => text).join("")) fillLegend("floor-legend", entries);
}

onChange(["site"], () => {
  const { points, toScale } = live.site.floor;
  agvs.enlist();
  viewport.cover(points);
  const [across, up] = viewport.bounds.map(([low, high]) => high - low || 1);
  byId("floor").style.aspectRatio = across / (up + 0.12 * across);
  byId("ring").hidden = toScale;
});
onChange(["site", "served"], () => ([plan, named] = [survey(), ""]));
onChange(["chosen"], () => {
  const { kind, name } = live.chosen ?? {}, agv = kind === "agv" && live.fleet.agvs.find((it) => it.name === name);
  const point = plan.stations.get(agv ? agv.station : kind === "place" && name[0])?.point ?? (agv?.has_pose && [agv.x, agv.y]);
  if (point) viewport.reveal(point);
});
onChange(["site", "served", "fleet", "details", "viewport", "chosen", "way"], draw);
onChange(["site", "served", "fleet", "details", "way"], showLegend);
byId("zoom-in").onclick = () => viewport.zoomBy(2);
byId("zoom-out").onclick = () => viewport.zoomBy(0.5);
byId("zoom-all").onclick = () => viewport.zoomBy(0);
