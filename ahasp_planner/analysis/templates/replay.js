// A report's floor and net at any moment of its plan or run.

const bearsLoad = (turn) => turn.steps.at(-1)[0] === "unload";

/** Draw the floor. Returns the function that puts the AGVs where they are at a time. */
function replayFloor(scene) {
  const floor = drawFloor(scene);
  const loads = scene.agvs.some((agv) => agv.turns.some(bearsLoad)) ? [loadedEntry] : [];
  const losses = drawLosses(floor, scene.losses);
  fillLegend("floor-legend", [...kindEntries(scene), ...loads, ...floor.legend, ...losses]);
  return (time) => floor.place(scene.agvs.map((agv) => stateAt(scene, agv, time)));
}

/** The longer carriers stood at a place, the darker and wider its mark. Returns the legend. */
function drawLosses({ under, project }, losses) {
  if (!losses.length) return [];
  const step = roundStep(Math.max(losses[0].seconds / 5, 1));
  const grade = (seconds) => Math.min(Math.floor(seconds / step), 2);
  for (const { place, ends, seconds } of [...losses].reverse()) {
    const d = `M${ends.map(project).join("L")}`;
    const style = `lost lost${grade(seconds)} ${String(ends[0]) === String(ends[1]) ? "spot" : ""}`;
    addTip(add(under, "path", { class: style, d }), `${whole(seconds)} s lost ${place}`);
  }
  const words = [`lost under ${whole(step)} s`, `under ${whole(2 * step)} s`, "more"];
  return words.map((text, n) => [text, (icon) => add(icon, "path", { class: `lost lost${n}`, d: "M0 0h0" })]);
}

/** Where an AGV is, whether it is loaded, and the task for which it is coupled to others. */
function stateAt(scene, agv, time) {
  const turn = agv.turns.findLast((it) => it.start <= time);
  const step = turn?.steps.findLast(([, start]) => start <= time);
  const [phase, start, end, path] = step ?? ["", 0, 0, agv.home];
  const under = time < end;
  const coupled = under && !["approach", "unload"].includes(phase);
  const { track } = coupled ? turn.task.crew[0].agv : agv;
  const waypoints = scene.floor.paths[path].map((point) => scene.floor.points[point]);
  return {
    at: track ? onTrack(track, time) : along(waypoints, under ? (time - start) / (end - start) : 1),
    loaded: under && bearsLoad(turn) && ["deliver", "detach", "unload"].includes(phase),
    crew: coupled ? turn.task : agv,
  };
}

/** A track is a list of [x, y, arrive, depart]. */
function onTrack(track, time) {
  const index = Math.max(track.findLastIndex(([, , arrive]) => arrive <= time), 0);
  const [[x, y, , depart], next] = [track[index], track[index + 1]];
  if (!next || time <= depart) return [x, y];
  return along([[x, y], next.slice(0, 2)], (time - depart) / (next[2] - depart));
}

function along(waypoints, share) {
  const legs = waypoints.slice(1).map(([x, y], n) => Math.hypot(x - waypoints[n][0], y - waypoints[n][1]));
  let rest = share * legs.reduce((a, b) => a + b, 0);
  for (const [n, leg] of legs.entries()) {
    if (rest < leg) return waypoints[n].map((from, axis) => from + ((waypoints[n + 1][axis] - from) * rest) / leg);
    rest -= leg;
  }
  return waypoints.at(-1);
}

/** Draw the net. Returns the function that shows its marking at a time. */
function replayNet(scene) {
  const mark = drawNet(scene, inSeconds);
  return (time) =>
    mark(
      (agv) => agv.turns.find((turn) => time < turn.end),
      (task) => (time >= task.done ? "fired" : time > task.crew[0].joined ? "firing" : ""),
    );
}

/** Draw the chart `zoom` times as wide as the page. Returns the function that moves its cursor. */
function replayGantt(scene, zoom, seek) {
  // Due times stretch the axis by a tenth at most, so that a far one cannot squeeze the work.
  const dues = scene.tasks.map((task) => task.due).filter((due) => due <= 1.1 * scene.end);
  const end = dues.reduce((a, b) => Math.max(a, b), Math.max(scene.end, 1));
  const axis = (most) => ticks(0, end, Math.min(end, most)).map((time) => [time, whole(time)]);
  return drawGantt(scene, { start: 0, end, axis, when: inSeconds, zoom, seek });
}

const inSeconds = (time) => `${whole(time)} s`;
