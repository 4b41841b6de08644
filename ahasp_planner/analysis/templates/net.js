// The Petri net. A transition stands in the row of its first AGV and the column of its depth, with
// its input places just before it, so no two nodes can meet.

/**
 * Draw the net. Returns the function that shows a marking, given each AGV's turn, if it has one
 * left, and whether each task is "firing" or "fired".
 */
function drawNet(scene, when) {
  const holder = byId("net");
  holder.replaceChildren();
  const RADIUS = 8, PITCH = 2 * RADIUS + 3;
  const most = (value) => scene.tasks.reduce((best, task) => Math.max(best, value(task)), 0);
  const boxHeight = (task) => Math.max(task.crew.length, 2) * PITCH;
  const leaders = new Set(scene.tasks.map((task) => task.crew[0].agv));
  const rows = scene.agvs.filter((agv) => leaders.has(agv));
  const rowHeight = Math.max(
    most(boxHeight) + 26,
    (scene.agvs.length * (PITCH + 2)) / rows.length,
  );
  const labelRoom = clamp(widest(scene.tasks.map((task) => task.id)), 16, 80);
  const boxWidth = labelRoom + 8, columns = most((task) => task.depth) + 1;
  const nameRoom = Math.min(widest(scene.agvs.map((agv) => agv.name)), 160);
  const depotWidth = 28 + nameRoom;
  const columnWidth = clamp((holder.clientWidth - depotWidth - 1) / columns, boxWidth + 52, 240);
  const width = columns * columnWidth + depotWidth, height = rows.length * rowHeight;
  const svg = add(holder, "svg", { width, height, role: "img", "aria-label": "Petri net" });
  const [arcs, nodes] = [add(svg, "g"), add(svg, "g")];

  const spots = new Map(); // of a transition (its left edge), a turn's input place, or an AGV's depot
  for (const task of scene.tasks) {
    const x = task.depth * columnWidth + 30, y = (rows.indexOf(task.crew[0].agv) + 0.5) * rowHeight;
    spots.set(task, [x, y]);
    task.crew.forEach((turn, n) => spots.set(turn, [x - 19, y + (n - (task.crew.length - 1) / 2) * PITCH]));
  }
  const lastHeight = (agv) => (agv.turns.length ? spots.get(agv.turns.at(-1))[1] : height);
  [...scene.agvs].sort((a, b) => lastHeight(a) - lastHeight(b)).forEach((agv, n) => {
    spots.set(agv, [columns * columnWidth + 11, ((n + 0.5) * height) / scene.agvs.length]);
  });

  const gap = columnWidth - boxWidth - 19 - RADIUS;
  for (const [index, agv] of scene.agvs.entries()) {
    const style = kindClass(agv.kind);
    const aside = rowHeight / 2 - 1 - 2 * (index % 4); // so that few arcs share one line
    let d = "", heads = "", from = null;
    for (const holds of [...agv.turns, agv]) {
      const [x, y] = spots.get(holds);
      const name = holds === agv ? `${agv.name} depot` : `${agv.name} before ${holds.task.id}`;
      addTip(add(nodes, "circle", { class: `place ${style}`, cx: x, cy: y, r: RADIUS }), name);
      if (from) {
        const to = x - RADIUS;
        d += route(from, [to - 4, y], gap, aside);
        heads += `M${to} ${y}l-5 2.5v-5z`;
      }
      if (holds === agv) continue;
      const [left, middle] = spots.get(holds.task);
      d += `M${x + RADIUS} ${y}H${left - 4}`;
      heads += `M${left} ${y}l-5 2.5v-5z`;
      from = { x: left + boxWidth, y, middle, leads: holds === holds.task.crew[0] };
    }
    add(arcs, "path", { class: `arc ${style}`, d });
    add(arcs, "path", { class: "arrow", d: heads });
    const [x, y] = spots.get(agv);
    add(nodes, "text", { class: "soft", x: x + RADIUS + 6, y: y + 4 }, fitted(agv.name, nameRoom));
  }
  const transitions = scene.tasks.map((task) => {
    const [x, y] = spots.get(task), tall = boxHeight(task);
    const group = addTip(add(nodes, "g"), describe(task, when));
    add(group, "rect", { x, y: y - tall / 2, width: boxWidth, height: tall, rx: 2 });
    add(group, "text", { class: "middle", x: x + boxWidth / 2, y: y + 4 }, fitted(task.id, labelRoom));
    return group;
  });
  const tokens = scene.agvs.map((agv) => addTip(addBadge(svg, agv.kind, agv.badge, 15), agv.name));
  const states = ["enabled", "firing", "fired"].map((state) => [
    state,
    (icon) => add(add(icon, "g", { class: `transition ${state}` }), "rect", { x: -6, y: -6, width: 12, height: 12 }),
  ]);
  fillLegend("net-legend", [...kindEntries(scene), ...states]);

  return (turnOf, stateOf) => {
    const current = new Map(scene.agvs.map((agv) => [agv, turnOf(agv)]));
    const front = [];
    scene.agvs.forEach((agv, index) => {
      const turn = current.get(agv);
      let [x, y] = spots.get(turn ?? agv);
      if (turn && stateOf(turn.task) === "firing") {
        // The transition holds the token: it rides on the box, clear of the name.
        const [left, middle] = spots.get(turn.task), { crew } = turn.task;
        x = left + boxWidth / 2 + (crew.indexOf(turn) - (crew.length - 1) / 2) * 16;
        y = middle - boxHeight(turn.task) / 2 - 1;
      }
      moveTo(tokens[index], x, y);
      if (turn) front.push(x);
    });
    scene.tasks.forEach((task, index) => {
      const enabled = task.crew.every((turn) => current.get(turn.agv) === turn);
      const state = stateOf(task) || (enabled ? "enabled" : "");
      const style = `transition ${state}`;
      if (transitions[index].getAttribute("class") !== style) transitions[index].setAttribute("class", style);
    });
    follow(holder, front.length ? front.sort((a, b) => a - b)[front.length >> 1] : width);
  };
}

/** An arc that bends only in the `gap` between columns. A long one runs `aside` of its row. */
function route(from, [x, y], gap, aside) {
  const bend = (x0, y0, x1, y1) => `C${(x0 + x1) / 2} ${y0} ${(x0 + x1) / 2} ${y1} ${x1} ${y1}`;
  const start = `M${from.x} ${from.y}`;
  if (x - from.x <= gap) return start + bend(from.x, from.y, x, y);
  if (y === from.y && from.leads) return `${start}H${x}`; // its own row is empty up to there
  const channel = from.middle + (y < from.middle ? -aside : aside);
  const [enter, leave] = [from.x + gap - 4, x - gap + 4];
  return `${start}${bend(from.x, from.y, enter, channel)}H${leave}${bend(leave, channel, x, y)}`;
}
