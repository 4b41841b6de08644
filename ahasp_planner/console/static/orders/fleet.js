// The orders about AGVs, places and the whole fleet.

import { post } from "../connection.js";
import { live } from "../state.js";
import { ask, askFirst, order, stationField } from "./dialog.js";
import { resolveTask } from "./tasks.js";

const BY_HAND = 4; // as in EquipmentSummary

/** By the constants of AgvSummary: a button's words, and what it does for an AGV. */
const REMEDIES = {
  1: ["Retry", (agv) => resolveTask(agv.task_id, "retry")],
  2: ["Step done by hand…", (agv) => resolveTask(agv.task_id, "step-done")],
  3: ["Task done by hand…", (agv) => resolveTask(agv.task_id, "task-done")],
  4: ["Abort…", (agv) => resolveTask(agv.task_id, "abort")],
  5: ["Put in service", ({ name }) => order(name, "agv", { agv: name, available: true })],
  6: ["Removed from the lanes…", ({ name }) => removeCarrier(name)],
  7: ["Give back", ({ name }) => order(name, "send", { carrier: name })],
};

const remedy = (number, agv) => [REMEDIES[number][0], () => REMEDIES[number][1](agv)];

/** The planner's remedies for these AGVs as [verb, action], each once and the likeliest first. */
export const remediesOf = (agvs) => [...new Map(agvs.flatMap((agv) => agv.remedies.filter((n) => REMEDIES[n]).map((n) => remedy(n, agv))))];

/** The planner's advice, with the first button in the place of its command. */
export function adviceOf(agv) {
  const [[verb] = []] = remediesOf([agv]);
  return agv.advice.replace(/: ahasp update .*/s, " change its destination").replace(/: ahasp .*/s, verb ? `: “${verb}”` : "$&");
}

export function agvOrders(agv) {
  const { name } = agv, drives = agv.kind === "carrier" && !agv.removed;
  const charges = drives && agv.battery >= 0 && live.site.floor.stations.some(([, , use]) => use === "charger");
  return [
    ...remediesOf([agv]),
    agv.available && !agv.removed && ["Take out of service", () => order(name, "agv", { agv: name, available: false })],
    drives && !agv.attached_to && ["Send to…", () => sendCarrier(name)],
    charges && !agv.charging && ["Charge", () => order(name, "charge", { carrier: name })],
    drives && live.site.floor.radius && remedy(6, agv),
  ].filter(Boolean);
}

export function equipmentOrders({ name, status, trouble }) {
  if (status === BY_HAND) return [["Automatic", () => order(name, "equipment", { name, by_hand: false })]];
  return trouble ? [["Seen to by hand…", () => setByHand(name)]] : [];
}

export const placeWords = ([station, otherEnd]) => (otherEnd ? `the lane between ${station} and ${otherEnd}` : `the station ${station}`);

export function closePlace(station = "", otherEnd = "") {
  ask({
    title: "Close a lane or a station",
    text: "What is already released is driven to its end. The reply says who is still inside.",
    verb: "Close it",
    fields: [
      stationField("Station, or one end of the lane", "station", { value: station }),
      stationField("The lane's other end (empty for a station)", "other", { value: otherEnd, required: false }),
    ],
    send: ({ station, other }) => post("api/close", { station: station.value, other_end: other.value }),
  });
}

export const openPlace = (station, other_end = "") =>
  askFirst(`Open ${placeWords([station, other_end])}?`, "Carriers may drive there at once. Make sure that nobody is in the way.", "Open it", "open", { station, other_end });

function sendCarrier(carrier) {
  ask({
    title: `Send ${carrier}`,
    text: "It must be free. It stays there until you give it back.",
    verb: "Send",
    fields: [stationField("To", "station")],
    send: ({ station }) => post("api/send", { carrier, station: station.value }),
  });
}

const removeCarrier = (carrier) =>
  askFirst(`Declare ${carrier} removed?`, "You confirm that it has been taken off the lanes. Other carriers will drive where it stood.", "It is off the lanes", "remove", { carrier });
export const setPaused = (paused) =>
  live.fleet.evacuating
    ? askFirst("End the evacuation?", "Carriers will drive off at once. Make sure that the aisles are clear.", "Resume", "resume")
    : order("The fleet", paused ? "pause" : "resume");
export const evacuate = () =>
  askFirst("Evacuate?", "Each carrier ends its step and parks, until you resume. This is no emergency stop.", "Evacuate", "evacuate");
const setByHand = (name) =>
  askFirst(`Is ${name} seen to by hand?`, "AGVs will go on there with no permit, until you set it to automatic.", "It is", "equipment", { name, by_hand: true });
export const reloadPlant = () =>
  askFirst("Read the plant file again?", "If it is faulty, or does not fit the open work, the present plant runs on.", "Reload", "reload");
