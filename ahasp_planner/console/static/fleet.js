// The fleet in words: what needs attention, and what each AGV does.

const BY_HAND = 4; // as in EquipmentSummary
const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Each has a `title`, `words`, `advice`, and `buttons` as [text, action]. The worst come first. */
function troubles(fleet) {
  const found = [];
  if (fleet.error_code) found.push({ title: "The planner releases nothing", words: fleet.message });
  const byTrouble = new Map(); // the two AGVs of a task share its trouble
  for (const agv of [...fleet.agvs].sort((a, b) => !a.trouble - !b.trouble)) {
    if (!agv.trouble && !agv.remedies.length) continue;
    const key = agv.trouble && agv.task_id ? `${agv.task_id}\n${agv.trouble}` : agv.name;
    byTrouble.set(key, [...(byTrouble.get(key) ?? []), agv]);
  }
  for (const agvs of byTrouble.values()) {
    const [first] = agvs, names = agvs.map((agv) => agv.name).join(" and ");
    const buttons = agvs.flatMap((agv) =>
      agv.remedies.filter((n) => REMEDIES[n]).map((n) => [REMEDIES[n][0], () => REMEDIES[n][1](agv)]),
    );
    found.push({
      title: first.trouble && first.task_id ? `Task ${first.task_id}, with ${names}` : names,
      words: first.trouble || first.activity,
      // The first button stands in for the advice's command.
      advice: buttons.length ? first.advice.replace(/: ahasp .*/s, `: “${buttons[0][0]}”`) : first.advice,
      buttons: buttons.filter(([text], n) => buttons.findIndex(([other]) => other === text) === n),
    });
  }
  for (const { name, status, activity, trouble } of fleet.equipment) {
    if (status === BY_HAND) found.push({ title: name, words: activity, buttons: [["Automatic", () => setAutomatic(name)]] });
    else if (trouble) found.push({ title: name, words: trouble, buttons: [["Seen to by hand…", () => setByHand(name)]] });
  }
  if (fleet.evacuating) {
    found.unshift({ title: "Evacuating", words: "carriers park, and nothing else starts", buttons: [["Resume…", () => setPaused(false)]] });
  } else if (fleet.paused) {
    found.push({ title: "Paused", words: "nothing new is released", buttons: [["Resume", () => setPaused(false)]] });
  }
  const places = [
    ...fleet.closed_lanes.map(({ start, end }) => [`the lane between ${start} and ${end}`, start, end]),
    ...fleet.closed_stations.map((name) => [`the station ${name}`, name]),
  ];
  for (const place of places) {
    found.push({ title: `${sentence(place[0])} is closed`, buttons: [["Open…", () => openPlace(...place)]] });
  }
  for (const name of fleet.unknown_agvs) found.push({ title: name, words: "reports, but the plant has no AGV of that name" });
  return [...found, ...fleet.warnings.map((warning) => ({ title: sentence(warning) }))];
}

function showTrouble(fleet) {
  const found = troubles(fleet), { length } = found;
  byId("trouble-section").classList.toggle("calm", !length);
  setText(byId("trouble-title"), length ? `⚠ ${length} ${length > 1 ? "things need" : "thing needs"} attention` : "✓ Nothing needs attention");
  const rows = found.map(({ title, words = "", advice = "", buttons = [] }) => [
    title,
    [[words, advice], () => make("div", {}, make("b", {}, title), words && `: ${words}`, advice && make("small", {}, sentence(advice)))],
    [
      buttons.map(([text]) => text),
      () => make("div", { className: "order" }, ...buttons.map(([text, action], n) => button(text, action, `${text} ${title}`, n ? "" : "primary"))),
    ],
  ]);
  keepRows(byId("trouble"), "li", rows);
}

function showFleet(fleet, site) {
  const looks = new Map(site.agvs.map((agv) => [agv.name, agv]));
  byId("fleet-section").classList.toggle("batteries", fleet.agvs.some((agv) => agv.battery >= 0));
  const rows = fleet.agvs.map((agv) => {
    const { name, waits_for: others } = agv, available = agv.available && !agv.removed, look = looks.get(name);
    const told = others.every((other) => agv.activity.includes(other));
    const notes = [agv.activity, !told && `waits for ${others.join(", ")} at ${agv.waits_at}`, agv.loaded && "loaded"];
    const words = available ? "Take out" : "Put back";
    return [
      name,
      [look, () => make("td", { className: "text" }, look && badgeIcon(look), name)],
      textCell(`${agv.trouble ? "⚠ " : ""}${notes.filter(Boolean).join("; ")}`, agv.trouble ? "text bad" : "text"),
      textCell(agv.battery < 0 ? "" : `${whole(100 * agv.battery)}%`, "", agv.charging ? "charging" : ""),
      [available, () => make("td", { className: "order" }, button(words, () => setAvailable(name, !available), `${words} ${name}`))],
    ];
  });
  keepRows(byId("fleet"), "tr", rows);
  byId("equipment-table").hidden = !fleet.equipment.length;
  const doing = ({ activity, trouble }) => textCell(`${trouble ? "⚠ " : ""}${activity}`, trouble ? "text bad" : "text");
  keepRows(byId("equipment"), "tr", fleet.equipment.map((item) => [item.name, textCell(item.name, "text"), doing(item)]));
}

function badgeIcon({ kind, badge }) {
  const svg = add(document.createDocumentFragment(), "svg", { width: 18, height: 18, viewBox: "-9 -9 18 18", "aria-hidden": true });
  addBadge(svg, kind, badge);
  return svg;
}
