// The top bar: whether the planner is there, the orders for the whole plant, and signing in.

import { senderName, setSenderName } from "../connection.js";
import { button, make, setText } from "../elements.js";
import { ask, field, offer } from "../orders/dialog.js";
import { closePlace, evacuate, reloadPlant, setPaused } from "../orders/fleet.js";
import { newTask } from "../orders/tasks.js";
import { uploadTasks } from "../orders/upload.js";
import { live, onChange, planNow, set } from "../state.js";
import { clockTime } from "../times.js";

const ORDERS = [
  ["New task…", newTask],
  ["Upload a list…", uploadTasks],
  ["Close a lane or a station…", () => closePlace()],
  ["Evacuate…", evacuate],
  ["Reload the plant…", reloadPlant],
  ["Your name…", askName],
];
const pause = button("Pause", () => setPaused(!live.fleet.paused));
const name = button("", askName, "wider");

function askName() {
  ask({
    title: "Your name",
    text: "The history shows it beside the orders that are given from this browser.",
    verb: "Keep it",
    fields: [field("Name", "name", { value: senderName(), maxLength: 60 })],
    send({ name }) {
      setSenderName(name.value.trim());
      return { code: "OK", message: name.value.trim() || "none" };
    },
  });
}

function showStatus() {
  const { fleet, site, role, status, lost, signingIn } = live;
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
  byId("sign-in").hidden = !signingIn;
  byId("sign-out").hidden = signingIn || !sessionStorage.getItem("token");
  byId("live").hidden = signingIn || !fleet || !site;
  byId("orders").disabled = Boolean(gone) || byId("live").hidden;
  setText(name, senderName() || "Your name…");
  if (!fleet) return;
  setText(pause, fleet.paused ? "Resume" : "Pause");
  setText(byId("clock"), clockTime(planNow()));
}

export async function signIn() {
  const section = byId("sign-in"), input = section.querySelector("label input");
  section.querySelector("p").textContent = sessionStorage.getItem("token") ? "✕ That token is not valid." : "";
  sessionStorage.removeItem("token");
  set("signingIn", true);
  showStatus();
  input.focus();
  await new Promise((done) => (input.form.onsubmit = (event) => done(event.preventDefault())));
  sessionStorage.setItem("token", input.value.trim());
  input.value = "";
  set("signingIn", false);
}

byId("orders").append(
  button(...ORDERS[0], "primary wide"),
  button(...ORDERS[1], "wider"),
  pause,
  button(...ORDERS[3], "wide"),
  button("Orders…", () => offer("Orders", ORDERS)),
  name,
);
byId("sign-out").onclick = () => location.reload(sessionStorage.removeItem("token"));
onChange(["fleet", "site", "role", "status", "lost", "signingIn"], showStatus, []);
onChange(["site"], () => byId("stations").replaceChildren(...live.site.floor.stations.map(([value]) => make("option", { value }))));
