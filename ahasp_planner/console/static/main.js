// Takes the stream's parts in, and draws those that changed once for each frame.

const CHART_PERIOD = 1000;
let changed = new Set(), lost = "", showFloor, drawnWidth = 0, chartsDrawn = -Infinity;

function note(part) {
  if (!changed.size) requestAnimationFrame(drawChanges);
  changed.add(part);
}

function drawChanges() {
  const parts = changed, { site, fleet, schedule, marking } = live;
  changed = new Set();
  showStatus();
  if (byId("live").hidden) return;
  if (showFloor?.site !== site || drawnWidth !== byId("floor").clientWidth) {
    drawnWidth = byId("floor").clientWidth;
    showFloor = Object.assign(redraw(byId("floor"), () => liveFloor(site)), { site });
    byId("stations").replaceChildren(...site.stations.map(([name]) => new Option(name, name)));
    chartsDrawn = -Infinity;
  }
  showTrouble(fleet);
  showFloor(fleet);
  showFleet(fleet, site);
  showTasks();
  if (schedule && (parts.has("schedule") || performance.now() - chartsDrawn > CHART_PERIOD)) {
    chartsDrawn = performance.now();
    showGantt(site, schedule);
  }
  if (schedule && marking) showNet(site, schedule, marking);
}

function showStatus() {
  const { fleet, site, role, status } = live, signingIn = !byId("sign-in").hidden;
  const absent = status && !status.planner && (fleet ? "The planner is gone." : "The planner has not been heard yet.");
  const gone = lost || absent, since = fleet ? ` What you see is from ${clockTime(planNow())}.` : "";
  setText(byId("gone"), gone && !signingIn ? `⚠ ${gone}${since} This page goes on by itself when it can.` : "");
  const state = signingIn ? "Signed out" : lost ? "✕ No connection" : absent ? "✕ No planner"
    : !fleet ? "Connecting" : fleet.error_code ? "■ Halted" : fleet.evacuating ? "⚠ Evacuating" : fleet.paused ? "‖ Paused" : "● Running";
  setText(byId("state"), state);
  byId("state").className = state === "● Running" ? "" : "odd";
  document.body.classList.toggle("stale", Boolean(gone));
  document.body.classList.toggle("watching", role?.mayOrder === false);
  byId("watching").hidden = role?.mayOrder !== false;
  byId("sign-out").hidden = signingIn || !sessionStorage.getItem("token");
  byId("live").hidden = signingIn || !fleet || !site;
  byId("live").disabled = byId("pause").disabled = Boolean(gone) || !fleet;
  if (!fleet) return;
  setText(byId("pause"), fleet.paused ? "Resume" : "Pause");
  setText(byId("clock"), clockTime(planNow()));
  const blocked = fleet.blocked_tasks ? `${whole(fleet.blocked_tasks)} blocked, ` : "";
  setText(byId("counts"), `${whole(fleet.open_tasks)} open, ${blocked}${whole(fleet.done_tasks)} done`);
}

async function signIn() {
  const section = byId("sign-in"), input = section.querySelector("label input");
  section.querySelector("p").textContent = sessionStorage.getItem("token") ? "✕ That token is not valid." : "";
  sessionStorage.removeItem("token");
  section.hidden = false;
  showStatus();
  input.focus();
  await new Promise((done) => (input.form.onsubmit = (event) => done(event.preventDefault())));
  sessionStorage.setItem("token", input.value.trim());
  input.value = "";
  section.hidden = true;
}

byId("pause").onclick = () => setPaused(!live.fleet.paused);
byId("sign-out").onclick = () => location.reload(sessionStorage.removeItem("token"));
window.onresize = () => note("size");
followView(
  (part, data) => {
    [live[part], lost] = [data, ""];
    if (part === "role") listed = null; // another run of the server counts revisions anew
    note(part);
  },
  (refusal) => {
    if (refusal?.code === "NO_TOKEN") return signIn();
    lost = refusal?.message ? `The console refuses: ${refusal.message}.` : "The connection to the console is lost.";
    note("lost");
  },
);
