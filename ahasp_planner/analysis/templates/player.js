// The slider and the buttons, which keep the pictures in step.

const MAX_ZOOM = 256;
const slider = byId("time");
const views = {};
let zoom = 1, frame = null, drawnWidth = 0;

function seek(wanted) {
  slider.value = wanted;
  const time = slider.valueAsNumber;
  for (const show of Object.values(views)) show(time);
  const done = scene.tasks.filter((task) => task.done <= time).length;
  byId("clock").value = `${whole(time)} s, ${whole(done)} of ${whole(scene.tasks.length)} done`;
}

function setZoom(wanted) {
  zoom = wanted;
  byId("zoom-out").disabled = zoom === 1;
  byId("zoom-in").disabled = zoom === MAX_ZOOM;
  views.gantt = replayGantt(scene, zoom, seek);
  seek(slider.valueAsNumber);
}

function drawAll() {
  if (drawnWidth === byId("floor").clientWidth) return;
  drawnWidth = byId("floor").clientWidth;
  views.floor = replayFloor(scene);
  views.net = replayNet(scene);
  if (byId("batteries")) views.batteries = drawBatteries(scene);
  drawConvergence();
  setZoom(zoom);
}

function pause() {
  cancelAnimationFrame(frame);
  frame = null;
  byId("play").textContent = "Play";
}

function play() {
  const atEnd = () => slider.valueAsNumber >= Number(slider.max);
  const advance = (before) => (now) => {
    seek(slider.valueAsNumber + (Math.max(0, now - before) / 1000) * byId("speed").value);
    if (atEnd()) pause();
    else frame = requestAnimationFrame(advance(now));
  };
  if (atEnd()) seek(0);
  byId("play").textContent = "Pause";
  frame = requestAnimationFrame(advance(performance.now()));
}

slider.oninput = () => seek(slider.valueAsNumber);
byId("play").onclick = () => (frame === null ? play() : pause());
byId("zoom-in").onclick = () => setZoom(zoom * 2);
byId("zoom-out").onclick = () => setZoom(zoom / 2);
window.onresize = drawAll;
drawAll();
