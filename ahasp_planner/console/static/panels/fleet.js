// What each AGV, door and station does.

import { badgeIcon, chip, chooser, inWords, keepRows, make, setText } from "../elements.js";
import { live, onChange } from "../state.js";

const TONES = { WORKING: "busy", CHARGING: "good", FAULT: "bad", OUT_OF_SERVICE: "odd" };

export const stateChip = ({ state }) => chip(inWords(state), TONES[state]);
export const batteryWords = ({ battery }) => (battery < 0 ? "" : `${whole(100 * battery)}%`);

const doing = (words) => [words, () => make("span", { className: "doing", title: words }, words)];

function agvRow(agv) {
  const name = () => {
    const link = chooser("agv", agv.name);
    link.prepend(badgeIcon(agv.name));
    return link;
  };
  const words = agv.activity === "idle" ? agv.station && `at ${agv.station}` : agv.activity;
  const ending = () => make("span", { className: "ending" }, batteryWords(agv), stateChip(agv));
  return [agv.name, [agv.name, name], doing(words), [[agv.state, batteryWords(agv)], ending]];
}

function equipmentRow({ name, activity, trouble }) {
  return [name, [name, () => make("span", {}, name)], doing(trouble || activity), [!trouble, () => chip(trouble && "fault", "bad")]];
}

onChange(["site"], () => byId("fleet").replaceChildren()); // the badges may have changed
onChange(["site", "fleet"], () => {
  const { agvs, equipment } = live.fleet, counts = new Map();
  for (const { state } of agvs) counts.set(state, (counts.get(state) ?? 0) + 1);
  setText(byId("fleet-summary"), [...counts].sort().reverse().map(([state, count]) => `${count} ${inWords(state)}`).join(" · "));
  keepRows(byId("fleet"), "li", agvs.map(agvRow));
  keepRows(byId("equipment"), "li", equipment.map(equipmentRow));
});
