// The AGVs on the floor, with their loads and batteries.

import { live } from "../state.js";

const DRAWN = 17; // a badge's size before it is scaled

export class Agvs {
  constructor(svg) {
    this.couplings = add(svg, "path", { class: "coupling" });
    this.layer = add(svg, "g");
  }

  enlist() {
    this.layer.replaceChildren();
    this.badges = new Map(
      live.site.agvs.map(({ name, kind, badge }) => {
        const element = addTip(addBadge(this.layer, kind, badge, DRAWN), name);
        return [name, { element, showLevel: addCell(element, DRAWN / 2 + 1.5) }];
      }),
    );
  }

  /** Returns the pixel of each AGV that is on the floor. */
  draw({ stations }, project, size) {
    const byName = new Map(live.fleet.agvs.map((agv) => [agv.name, agv]));
    const states = live.fleet.agvs.flatMap((agv) => {
      const lead = (agv.kind === "shuttle" && byName.get(agv.attached_to)) || agv;
      const point = stations.get(lead.station)?.point ?? (lead.has_pose && live.site.floor.toScale && [lead.x, lead.y]);
      return point && !agv.removed ? [{ name: agv.name, at: project(point), crew: lead.name }] : [];
    });
    this.couplings.setAttribute("d", spreadOut(states, 1.15 * size).map((ends) => `M${ends.join("L")}`).join(""));
    const spots = new Map(states.map(({ name, at }) => [name, at]));
    for (const [name, { element, showLevel }] of this.badges) {
      element.style.display = spots.has(name) ? "" : "none";
      if (!spots.has(name)) continue;
      element.setAttribute("transform", `translate(${spots.get(name)}) scale(${size / DRAWN})`);
      element.classList.toggle("loaded", byName.get(name).loaded);
      showLevel(byName.get(name).battery);
    }
    return spots;
  }
}

/** Draw a battery. Returns the function that shows its level, which is negative if there is none. */
export function addCell(parent, top) {
  const group = add(parent, "g");
  add(group, "path", { class: "cell", d: box(-7, 7, top, 3.5) });
  const bar = add(group, "path", { class: "level" });
  return (level) => {
    group.style.display = level < 0 ? "none" : "";
    if (level >= 0) bar.setAttribute("d", box(-7, Math.round(14 * level) - 7, top, 3.5));
  };
}
