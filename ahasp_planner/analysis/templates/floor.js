// The floor plan, on which the AGVs drive. The console draws its own from the same pieces.

/**
 * Draw the site. The result has `project`, from metres to pixels, a layer `under` the stations, and
 * the `legend` so far.
 * `place` takes each AGV's state: where it is `at` in metres, whether it is `loaded`, and a `crew`
 * that is the same for those that are coupled.
 */
function drawFloor(scene) {
  const { floor } = scene;
  const holder = byId("floor");
  holder.replaceChildren();
  const width = holder.clientWidth, padding = 40;
  const span = (axis) => {
    const values = floor.points.map((point) => point[axis]);
    const low = values.reduce((a, b) => Math.min(a, b));
    return [low, values.reduce((a, b) => Math.max(a, b)) - low];
  };
  const [[left, across], [bottom, up]] = [span(0), span(1)];
  // A wide site stays low, to leave room for what is below. A narrow one may grow taller.
  const tallest = Math.min(Math.max((560 * up) / (across || 1), floor.radius ? 480 : 380), 640);
  const scale = Math.min((width - 2 * padding) / (across || 1), tallest / (up || 1));
  const height = up * scale + 2 * padding;
  const project = ([x, y]) => [
    (width - across * scale) / 2 + (x - left) * scale,
    height - padding - (y - bottom) * scale,
  ];
  const points = floor.points.map(project);
  const svg = add(holder, "svg", { width, height, role: "img", "aria-label": "Floor plan" });

  if (floor.backdrop) drawBackdrop(svg, floor.backdrop, points);
  drawLanes(svg, floor.lanes, points);
  add(svg, "path", { class: "door", d: floor.doors.map(([a, b]) => doorBar(points[a], points[b])).join("") });
  if (floor.toScale) drawScale(svg, scale, height);
  const under = add(svg, "g");
  const crowded = scene.agvs.length > 30;
  const size = crowded ? 13 : 17;
  drawStations(svg, floor, points, width, crowded ? 12 : 10);

  const couplings = add(svg, "path", { class: "coupling" });
  const badges = scene.agvs.map((agv) => addTip(addBadge(svg, agv.kind, agv.badge, size), agv.name));
  // Station names stay legible above a crowd. With traffic none gathers, and the AGVs matter more.
  if (!floor.radius) svg.append(...svg.querySelectorAll(".halo"));
  const uses = new Set(floor.stations.map(([, , use]) => use));
  const legend = Object.entries(STATION_USES)
    .filter(([use]) => uses.has(use))
    .map(([use, text]) => [text, (icon) => addStation(icon, use, 0, 0)]);
  if (floor.doors.length) legend.push(doorEntry);

  const place = (given) => {
    const states = given.map((state) => ({ ...state, at: project(state.at) }));
    const links = spreadOut(states, size + 3);
    couplings.setAttribute("d", links.map((ends) => `M${ends.join("L")}`).join(""));
    states.forEach((state, index) => {
      moveTo(badges[index], ...state.at);
      badges[index].classList.toggle("loaded", state.loaded);
    });
  };
  return { project, under, legend, place };
}

const STATION_USES = { station: "station", parking: "parking place", charger: "charger" };
const BOLT = "M1.5-5L-3 1h2.5L-1.5 5L3-1H.5z";
const loadedEntry = ["loaded", (icon) => addBadge(icon, 1, "", 12).classList.add("loaded")];
const doorEntry = ["door", (icon) => add(icon, "path", { class: "door", d: "M0-7V7" })];

/** A bar across the middle of a lane, 22 pixels long. */
function doorBar([ax, ay], [bx, by]) {
  const length = Math.hypot(bx - ax, by - ay) || 1, [dx, dy] = [(11 * (ay - by)) / length, (11 * (bx - ax)) / length];
  return `M${(ax + bx) / 2 - dx} ${(ay + by) / 2 - dy}l${2 * dx} ${2 * dy}`;
}

function addStation(parent, use, x, y) {
  if (use === "station") return add(parent, "circle", { class: "station", cx: x, cy: y, r: 4 });
  const group = add(parent, "g", { class: use, transform: `translate(${x} ${y})` });
  add(group, "rect", { class: "station", x: -6.5, y: -6.5, width: 13, height: 13, rx: 2 });
  add(group, "path", { d: use === "charger" ? BOLT : "M-2 4v-8h2.5a2.3 2.3 0 0 1 0 4.6H-2" });
  return group;
}

const UNIT_SQUARE = { width: 1, height: 1, preserveAspectRatio: "none" };

function backdropMatrix(corners, points) {
  const [[x, y], ...ends] = corners.slice(0, 3).map((corner) => points[corner]);
  return `matrix(${ends.map((end) => [end[0] - x, end[1] - y])},${x},${y})`;
}

function drawBackdrop(svg, { picture, corners }, points) {
  add(svg, "image", { class: "backdrop", href: picture, transform: backdropMatrix(corners, points), ...UNIT_SQUARE });
}

function drawLanes(svg, lanes, points) {
  const d = lanes.map(([a, b]) => `M${points[a]}L${points[b]}`).join("");
  add(svg, "path", { class: "lane", d });
  for (const [a, b, oneWay] of lanes) {
    const [[ax, ay], [bx, by]] = [points[a], points[b]];
    if (!oneWay || Math.hypot(bx - ax, by - ay) < 20) continue;
    const angle = (Math.atan2(by - ay, bx - ax) * 180) / Math.PI;
    const transform = `translate(${(ax + bx) / 2} ${(ay + by) / 2}) rotate(${angle})`;
    add(svg, "path", { class: "one-way", d: "M5 0l-9 4.5v-9z", transform });
  }
}

function drawScale(svg, scale, height) {
  const metres = roundStep(40 / scale);
  add(svg, "path", { class: "scale", d: `M1 ${height - 8}v4h${metres * scale}v-4` });
  add(svg, "text", { class: "soft", x: 5, y: height - 9 }, `${metres.toLocaleString("en")} m`);
}

/** A label takes the first free side of its station, `gap` away to leave room for AGVs. */
function drawStations(svg, floor, points, width, gap) {
  const stations = floor.stations.map(([name, point, use]) => [name, ...points[point], point, use]);
  const lanesUp = new Set(); // where a lane leaves upwards, the label is better off below
  for (const [a, b] of floor.lanes) {
    const [dx, dy] = [0, 1].map((axis) => points[b][axis] - points[a][axis]);
    if (Math.abs(dy) > Math.abs(dx)) lanesUp.add(dy < 0 ? a : b);
  }
  const taken = stations.map(([, x, y]) => [x - 6, y - 6, 12, 12]);
  const overlap = (a, b) =>
    a[0] < b[0] + b[2] && b[0] < a[0] + a[2] && a[1] < b[1] + b[3] && b[1] < a[1] + a[3];
  for (const [name, x, y, point, use] of stations) {
    addTip(addStation(svg, use, x, y), name);
    const label = fitted(name, 120);
    const [w, h] = [textWidth(label) + 2, 13];
    const [above, below, level] = [y - gap - h, y + gap, y - h / 2];
    const tops = lanesUp.has(point) ? [below, above] : [above, below];
    const corners = [
      ...[x - w / 2, x + 4, x - 4 - w].flatMap((left) => tops.map((top) => [left, top])),
      [x + 2 * gap, level],
      [x - 2 * gap - w, level],
    ];
    const spot = corners
      .map((corner) => [...corner, w, h])
      .find((it) => it[0] >= 0 && it[0] + w <= width && !taken.some((other) => overlap(it, other)));
    if (!spot) continue;
    taken.push(spot);
    add(svg, "text", { class: "halo", x: spot[0] + 1, y: spot[1] + 10 }, label);
  }
}

/** Stand AGVs at one spot side by side, in rows of four. Returns the lines that join each crew. */
function spreadOut(states, pitch) {
  const spots = new Map();
  for (const state of states) {
    const key = String(state.at.map(Math.round));
    if (!spots.has(key)) spots.set(key, new Map());
    const crews = spots.get(key);
    crews.set(state.crew, [...(crews.get(state.crew) ?? []), state]);
  }
  const links = [];
  for (const crews of spots.values()) {
    const rows = [[]];
    for (const crew of crews.values()) {
      if (rows.at(-1).length && rows.at(-1).length + crew.length > 4) rows.push([]);
      rows.at(-1).push(...crew);
    }
    rows.forEach((row, down) => {
      row.forEach((state, across) => {
        const [x, y] = state.at;
        const offset = (index, count) => (index - (count - 1) / 2) * pitch;
        state.at = [x + offset(across, row.length), y + offset(down, rows.length)];
      });
    });
    for (const crew of crews.values()) if (crew.length > 1) links.push(crew.map((it) => it.at));
  }
  return links;
}
