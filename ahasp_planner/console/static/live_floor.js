// The report's floor plan, with what only a running fleet has.

const cross = ([x, y]) => `M${x - 6} ${y - 6}l12 12m0-12l-12 12`;
const DOOR_LOOKS = { 2: "open", 3: "out", 4: "open" }; // by the constants of EquipmentSummary
const line = (points) => `M${points.join("L")}`;

/** Draw the site. Returns the function that shows the fleet on it. */
function liveFloor(site) {
  const floor = drawFloor(site, 470), { points, toScale } = site.floor;
  const places = new Map(toScale ? site.stations.map(([name, ...at]) => [name, at]) : site.floor.stations.map(([name, n]) => [name, points[n]]));
  const spot = (name) => floor.project(places.get(name) ?? points[0]);
  const [released, closed] = ["released", "closed"].map((style) => add(floor.under, "path", { class: style }));
  const [crosses, waits, heads] = ["cross", "waits", "heads"].map((style) => add(floor.over, "path", { class: style }));
  const gates = ["", "open", "out"].map((look) => [add(floor.under, "path", { class: `door ${look}` }), look]);
  const extras = floor.badges.map((badge) => ({ alarm: addAlarm(badge, floor.size / 2, -floor.size / 2), level: addCell(badge, floor.size / 2 + 1.5) }));
  const sample = (style, d) => (icon) => add(icon, "path", { class: style, d });
  byId("ring").hidden = toScale;
  fillLegend("floor-legend", [
    ...kindEntries(site),
    loadedEntry,
    ...floor.legend,
    ["battery", (icon) => addCell(icon, -2)(0.6)],
    ["released", sample("released", "M-4 0H4")],
    ["waits for", sample("waits", "M-8 0H8")],
    ["closed", sample("cross", cross([0, 0]))],
    ...(live.fleet.equipment.some((item) => item.lanes.length) ? [doorEntry] : []),
    ["trouble", (icon) => addAlarm(icon, 0, 0)],
  ]);
  const svg = floor.over.ownerSVGElement;
  svg.onclick = ({ clientX, clientY }) => {
    const { left, top } = svg.getBoundingClientRect();
    const place = placeAt([clientX - left, clientY - top], site, spot);
    if (place && live.role.mayOrder && !byId("live").disabled) closePlace(...place);
  };

  return (fleet) => {
    const byName = new Map(fleet.agvs.map((agv) => [agv.name, agv]));
    const agvs = site.agvs.map(({ name }) => byName.get(name));
    if (agvs.includes(undefined)) return; // of another plant, whose site is about to come
    const states = agvs.map((agv) => {
      const lead = (agv.kind === "shuttle" && byName.get(agv.attached_to)) || agv;
      const at = places.get(lead.station) ?? (lead.has_pose && toScale ? [lead.x, lead.y] : null);
      return { at: at ?? points[0], seen: at && !agv.removed, loaded: agv.loaded, crew: lead.name };
    });
    const spots = new Map(floor.place(states).map((at, n) => [agvs[n].name, at]));
    agvs.forEach((agv, n) => {
      floor.badges[n].style.display = states[n].seen ? "" : "none";
      setText(floor.badges[n].querySelector("title"), `${agv.name}: ${agv.activity}`);
      extras[n].alarm.style.display = agv.trouble ? "" : "none";
      extras[n].level(agv.battery);
    });
    const ways = agvs.map(({ released: xy }) => xy.flatMap((x, n) => (n % 2 ? [] : [floor.project([x, xy[n + 1]])])));
    released.setAttribute("d", ways.filter((way) => way.length).map(line).join(""));
    const lanes = fleet.closed_lanes.map(({ start, end }) => [spot(start), spot(end)]);
    closed.setAttribute("d", lanes.map(line).join(""));
    const middles = lanes.map(([a, b]) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]);
    crosses.setAttribute("d", [...middles, ...fleet.closed_stations.map(spot)].map(cross).join(""));
    for (const [path, status] of gates) {
      const shown = fleet.equipment.filter((item) => (DOOR_LOOKS[item.status] ?? "") === status);
      path.setAttribute("d", shown.flatMap((item) => item.lanes).map(({ start, end }) => doorBar(spot(start), spot(end))).join(""));
    }
    const arrows = agvs.flatMap((agv) => agv.waits_for.map((other) => arrow(spots.get(agv.name), spots.get(other), floor.size / 2 + 3)));
    waits.setAttribute("d", arrows.map(([shaft]) => shaft).join(""));
    heads.setAttribute("d", arrows.map(([, head]) => head).join(""));
  };
}

function addAlarm(parent, x, y) {
  const group = add(parent, "g", { class: "alarm", transform: `translate(${x} ${y})` });
  add(group, "path", { d: "M0-8l8 14h-16z" });
  add(group, "path", { class: "mark", d: "M0-3v4m0 1.5v2" });
  return group;
}

/** Draw a battery. Returns the function that shows its level, which is negative if there is none. */
function addCell(parent, top) {
  const group = add(parent, "g");
  add(group, "path", { class: "cell", d: box(-7, 7, top, 4) });
  const bar = add(group, "path", { class: "level" });
  return (level) => {
    group.style.display = level < 0 ? "none" : "";
    bar.setAttribute("d", box(-7, Math.round(14 * level) - 7, top, 4));
  };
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

/** The drawn station at a point, or else the two ends of the lane there. */
function placeAt([x, y], site, spot) {
  const distance = ([a, b = a]) => {
    const [[ax, ay], [bx, by]] = [spot(a), spot(b)];
    const share = clamp(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1), 0, 1);
    return Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
  };
  const nearest = (places, reach) => places.filter((it) => distance(it) < reach).sort((a, b) => distance(a) - distance(b))[0];
  return nearest(site.floor.stations.map(([name]) => [name]), 8) ?? nearest(site.lanes, 14);
}
