// What the page knows, and how it makes HTML of it. Text only ever enters as text nodes.

/** The newest of each part of the stream, whose forms `console/view.py` gives. */
const live = {};
const planNow = () => live.fleet.header.stamp;

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

const button = (text, onclick, ariaLabel = null, className = "") =>
  make("button", { type: "button", onclick, ariaLabel, className }, text);

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Bring a list up to date without taking a button from under a finger, or the focus from it.
 * A row is [key, ...cells], and a cell [data, build]: it is built anew only when its data changes.
 */
function keepRows(holder, tag, rows) {
  const focused = document.activeElement;
  const old = new Map([...holder.children].map((row) => [row.key, row]));
  const keys = new Set(rows.map(([key]) => key));
  for (const [key, row] of old) if (!keys.has(key)) row.remove();
  rows.forEach(([key, ...cells], index) => {
    const row = old.get(key) ?? make(tag, { key });
    cells.forEach(([data, build], column) => {
      const shown = JSON.stringify(data), cell = row.children[column];
      if (cell?.shown === shown) return;
      const built = Object.assign(build(), { shown });
      if (cell) cell.replaceWith(built);
      else row.append(built);
    });
    if (holder.children[index] !== row) holder.insertBefore(row, holder.children[index] ?? null);
  });
  if (focused.isConnected && focused !== document.activeElement) focused.focus({ preventScroll: true });
}

const textCell = (text, className = "", small = "") => [
  [text, className, small],
  () => make("td", { className }, text, small && make("small", {}, small)),
];

/** A simulated clock starts at zero, and is shown as the time since then. */
function clockTime(seconds, withSeconds = true) {
  const two = (number) => String(Math.floor(number)).padStart(2, "0");
  const date = new Date(1000 * seconds), tail = withSeconds ? `:${two(date.getUTCSeconds())}` : "";
  if (planNow() < 1e9 && seconds < 1e9) return `${Math.floor(seconds / 3600)}:${two((seconds / 60) % 60)}${tail}`;
  const today = date.toDateString() === new Date(1000 * planNow()).toDateString();
  const day = today ? "" : `${date.toLocaleDateString("en", { month: "short", day: "numeric" })} `;
  return `${day}${two(date.getHours())}:${two(date.getMinutes())}${tail}`;
}

const secondsOf = (iso) => Date.parse(iso) / 1000;
