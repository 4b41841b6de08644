// Times and durations as people say them.

import { planNow } from "./state.js";

const two = (number) => String(Math.floor(number)).padStart(2, "0");

export const secondsOf = (iso) => Date.parse(iso) / 1000;
export const isSimulated = () => planNow() < 1e9;

/** A simulated clock starts at zero, and is shown as the time since then. */
export function clockTime(seconds, withSeconds = true) {
  const date = new Date(1000 * seconds), tail = withSeconds ? `:${two(date.getUTCSeconds())}` : "";
  if (isSimulated() && seconds < 1e9) return `${Math.floor(seconds / 3600)}:${two((seconds / 60) % 60)}${tail}`;
  const today = date.toDateString() === new Date(1000 * planNow()).toDateString();
  const day = today ? "" : `${date.toLocaleDateString("en", { month: "short", day: "numeric" })} `;
  return `${day}${two(date.getHours())}:${two(date.getMinutes())}${tail}`;
}

export function duration(seconds) {
  if (Math.round(seconds) < 60) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${whole(Math.floor(minutes / 60))} h ${two(minutes % 60)} min`;
}

/** When the present shift began and when it ends. `starts` are minutes of the browser's day. */
export function shiftSpan(starts) {
  const now = planNow(), today = new Date(1000 * now);
  if (isSimulated()) return [Math.max(0, 3600 * Math.ceil(now / 3600 - 24)), 3600 * Math.floor(now / 3600 + 1)];
  const at = (day, minute) => new Date(today.getFullYear(), today.getMonth(), today.getDate() + day, 0, minute) / 1000;
  const times = [-1, 0, 1].flatMap((day) => starts.map((minute) => at(day, minute)));
  return [times.findLast((time) => time <= now), times.find((time) => time > now)];
}
