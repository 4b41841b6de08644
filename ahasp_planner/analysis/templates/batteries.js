// The carriers' battery levels through a run, a row for each.

/** Draw the levels. Returns the function that moves the cursor and shows each level at a time. */
function drawBatteries(scene) {
  const holder = byId("batteries"), TALL = 44, GAP = 10;
  holder.replaceChildren();
  const agvs = scene.agvs.filter((agv) => agv.battery.length);
  const room = Math.min(widest(agvs.map((agv) => agv.name)), 160);
  const width = holder.clientWidth, height = AXIS + agvs.length * (TALL + GAP);
  const [left, right] = [room + 38, width - 44];
  const end = Math.max(scene.end, 1, ...agvs.map((agv) => agv.battery.at(-1)[0]));
  const x = (time) => (left + (time / end) * (right - left)).toFixed(1);
  const svg = add(holder, "svg", { width, height, role: "img", "aria-label": "Battery levels" });
  const readings = agvs.map((agv, row) => {
    const top = AXIS + row * (TALL + GAP), y = (level) => (top + (1 - level) * TALL).toFixed(1);
    const levels = [[0, agv.battery[0][1]], ...agv.battery, [end, agv.battery.at(-1)[1]]];
    const line = `M${levels.map(([time, level]) => [x(time), y(level)]).join("L")}`;
    add(svg, "path", { class: "stripe", d: box(left, right, top, TALL) });
    add(svg, "path", { class: "level", d: `${line}V${y(0)}H${left}z` });
    add(svg, "path", { class: "curve", d: line });
    if (scene.reserve) add(svg, "path", { class: "reserve", d: `M${left} ${y(scene.reserve)}H${right}` });
    moveTo(addBadge(svg, agv.kind, agv.badge), 9, top + TALL / 2);
    add(svg, "text", { x: 23, y: top + TALL / 2 + 4 }, fitted(agv.name, room));
    return add(svg, "text", { class: "reading end", x: width, y: top + TALL / 2 + 4 });
  });
  for (const time of ticks(0, end, Math.min(end, width / 90))) {
    add(svg, "text", { class: "soft middle", x: x(time), y: AXIS - 7 }, whole(time));
  }
  const stroke = (style) => (icon) => add(icon, "path", { class: style, d: "M-8 0H8" });
  const reserve = scene.reserve ? [[`reserve, ${whole(100 * scene.reserve)}%`, stroke("reserve")]] : [];
  fillLegend("battery-legend", [["level", stroke("curve")], ...reserve]);
  const cursor = add(svg, "path", { class: "cursor", d: `M0 ${AXIS - 4}V${height - GAP}` });
  return (time) => {
    moveTo(cursor, x(time), 0);
    agvs.forEach((agv, row) => (readings[row].textContent = `${whole(100 * levelAt(agv.battery, time))}%`));
  };
}

function levelAt(levels, time) {
  const index = Math.max(levels.findLastIndex(([since]) => since <= time), 0);
  const [[since, level], next] = [levels[index], levels[index + 1]];
  return next && time > since ? level + ((next[1] - level) * (time - since)) / (next[0] - since) : level;
}
