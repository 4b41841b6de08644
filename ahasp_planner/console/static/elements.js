// How the page makes HTML. Text only ever enters as text nodes.

import { choose, live } from "./state.js";

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

export const button = (text, onclick, className = "", ariaLabel = null) =>
  make("button", { type: "button", onclick, className, ariaLabel }, text);
export const chooser = (kind, name, text = name) => button(text, () => choose(kind, name), "link");
/** The `tone` is "busy", "good", "odd", "bad" or none. */
export const chip = (text, tone = "") => make("span", { className: `chip ${tone}` }, text);
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const inWords = (constant) => constant.toLowerCase().replaceAll("_", " ");
export const counted = (count, one, many = `${one}s`) => `${whole(count)} ${count === 1 ? one : many}`;
export const joined = (items, between) => items.flatMap((item, n) => (n ? [between, item] : [item]));

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function badgeIcon(name) {
  const svg = add(document.createDocumentFragment(), "svg", { width: 20, height: 20, viewBox: "-9 -9 18 18", "aria-hidden": true });
  const look = live.site.agvs.find((agv) => agv.name === name);
  if (look) addBadge(svg, look.kind, look.badge);
  return svg;
}

/**
 * Bring a list up to date without taking a button from under a finger, or the focus from it.
 * A row is [key, ...cells], and a cell [data, build]: it is built anew only when its data changes.
 */
export function keepRows(holder, tag, rows) {
  const focused = document.activeElement;
  const old = new Map([...holder.children].map((row) => [row.key, row]));
  const keys = new Set(rows.map(([key]) => key));
  for (const [key, row] of old) if (!keys.has(key)) row.remove();
  rows.forEach(([key, ...cells], index) => {
    const row = old.get(key) ?? make(tag, { key });
    cells.forEach(([data, build], column) => {
      const shown = JSON.stringify(data), cell = row.children[column];
      if (cell && cell.shown === shown) return;
      const built = Object.assign(build(), { shown });
      if (cell) cell.replaceWith(built);
      else row.append(built);
    });
    if (holder.children[index] !== row) holder.insertBefore(row, holder.children[index] ?? null);
  });
  if (focused.isConnected && focused !== document.activeElement) focused.focus({ preventScroll: true });
}
