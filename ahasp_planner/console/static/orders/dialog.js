// Asking for an order's details, or whether it is meant, and saying what came of it.

import { post } from "../connection.js";
import { button, make } from "../elements.js";
import { set } from "../state.js";

let replyTimer;

function showReply(subject, { code, message, inside }) {
  const still = inside?.length && !inside.every((name) => message.includes(name));
  byId("reply").className = code === "OK" ? "" : "bad";
  byId("reply").textContent = `${code === "OK" ? "✓" : "✕"} ${subject}: ${message}${still ? `; still inside: ${inside.join(", ")}` : ""}`;
  set("answered", code);
  clearTimeout(replyTimer);
  replyTimer = setTimeout(() => (byId("reply").textContent = ""), code === "OK" && !message.includes("\n") ? 8000 : 20000);
}

const underWay = new Set();

/** Give an order that needs no asking. A second tap while it is on its way does nothing. */
export async function order(subject, route, body = {}) {
  const key = JSON.stringify([route, body]);
  if (underWay.has(key)) return;
  underWay.add(key);
  showReply(subject, await post(`api/${route}`, body));
  underWay.delete(key);
}

/** A field of a dialog. With `options` it is a choice, and else `properties` are its input's. */
export function field(label, name, { options, list, ...properties } = {}) {
  const input = options
    ? make("select", { name }, ...options.map((option) => new Option(option, option)))
    : make("input", { name, autocomplete: "off", autocapitalize: "off", spellcheck: false });
  if (list) input.setAttribute("list", list);
  return make("label", {}, label, Object.assign(input, properties));
}

export const stationField = (label, name, properties) => field(label, name, { list: "stations", required: true, ...properties });

/** Let people pick one of the `orders`, each [verb, action]. */
export function offer(title, orders) {
  const dialog = byId("dialog"), picking = (action) => () => action(dialog.close());
  const menu = make("div", { className: "menu" }, ...orders.map(([verb, action]) => button(verb, picking(action))));
  const back = make("div", { className: "buttons" }, button("Back", () => dialog.close()));
  dialog.replaceChildren(make("form", {}, make("h2", { id: "dialog-title" }, title), menu, back));
  dialog.showModal();
}

/**
 * Open a dialog, which stays until `send`, given its inputs by name, returns the code OK. With
 * `danger` the focus starts on the way out, so that a slip of the Enter key does no harm.
 */
export function ask({ title, text = "", fields = [], verb, danger = false, send }) {
  const dialog = byId("dialog"), problem = make("p", { role: "alert", className: "bad" });
  const back = button("Back", () => dialog.close());
  const go = make("button", { className: danger ? "danger" : "primary" }, verb);
  const heading = make("h2", { id: "dialog-title" }, title), buttons = make("div", { className: "buttons" }, back, go);
  const form = make("form", {}, heading, make("p", {}, text), ...fields, problem, buttons);
  form.onsubmit = async (event) => {
    event.preventDefault();
    go.disabled = true;
    const reply = await send(Object.fromEntries([...form.querySelectorAll("[name]")].map((input) => [input.name, input])));
    go.disabled = false;
    if (reply.code !== "OK" && dialog.open && form.isConnected) {
      problem.textContent = `✕ ${reply.message}`;
      return (fields[0]?.control ?? back).focus();
    }
    if (form.isConnected) dialog.close();
    showReply(title.replace(/\?$/, ""), reply);
  };
  dialog.replaceChildren(form);
  dialog.showModal();
  if (danger) back.focus();
  return form;
}

/** For what cannot be undone. */
export const askFirst = (title, text, verb, route, body = {}) =>
  ask({ title, text, verb, danger: true, send: () => post(`api/${route}`, body) });
