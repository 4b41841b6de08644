// The orders about tasks.

import { post } from "../connection.js";
import { planNow } from "../state.js";
import { clockTime, secondsOf } from "../times.js";
import { ask, askFirst, field, order, stationField } from "./dialog.js";

const numberField = (label, name, properties) => field(label, name, { type: "number", min: 0, step: "any", ...properties });
const numberIn = (input, unit = 1) => (input.value === "" ? null : input.valueAsNumber * unit);
const isAttached = (task) => !["QUEUED", "SCHEDULED", "APPROACHING"].includes(task.status);
export const hasEnded = (task) => ["DONE", "CANCELLED", "ABORTED"].includes(task.status);

/** Those that apply, as [verb, action]. */
export function taskOrders(task) {
  if (hasEnded(task)) return [];
  const ending = isAttached(task) ? ["Abort…", () => resolveTask(task.id, "abort")] : ["Cancel…", () => cancelTask(task.id)];
  return [["Change…", () => changeTask(task)], ending];
}

export function newTask() {
  ask({
    title: "New task",
    verb: "Submit",
    fields: [
      stationField("From", "source"),
      stationField("To", "destination"),
      numberField("Due in minutes (optional)", "due"),
      numberField("Earliest loading, in minutes (optional)", "release"),
      numberField("Weight", "weight", { value: 1 }),
      // The id is fixed before the first try, so that a second cannot make a second task.
      field("Id", "id", { required: true, maxLength: 128, value: `web-${Date.now().toString(36)}` }),
    ],
    send: ({ id, source, destination, due, release, weight }) =>
      post("api/tasks", {
        id: id.value,
        source: source.value,
        destination: destination.value,
        due_in: numberIn(due, 60) === 0 ? 0.001 : numberIn(due, 60),
        release_in: numberIn(release, 60),
        weight: numberIn(weight),
      }),
  });
}

function changeTask(task) {
  const attached = isAttached(task);
  ask({
    title: `Change ${task.id}`,
    text: "Only what you alter is changed.",
    verb: "Change",
    fields: [
      ...(attached ? [] : [stationField("From", "source", { defaultValue: task.source })]),
      stationField("To", "destination", { defaultValue: task.destination }),
      numberField(`Due in minutes from now (at present ${task.due ? clockTime(secondsOf(task.due)) : "never"})`, "due"),
      ...(attached ? [] : [numberField("Earliest loading, in minutes from now", "release")]),
      numberField("Weight", "weight", { defaultValue: task.weight, required: true }),
    ],
    send(inputs) {
      const altered = Object.values(inputs).filter((input) => input.value !== input.defaultValue);
      const value = (input) => {
        if (!["due", "release"].includes(input.name)) return input.type === "number" ? input.valueAsNumber : input.value;
        return new Date(Math.min(1000 * (planNow() + numberIn(input, 60)), 8e15)).toISOString();
      };
      if (!altered.length) return { code: "OK", message: "nothing was altered" };
      return post("api/update", { id: task.id, ...Object.fromEntries(altered.map((it) => [it.name, value(it)])) });
    },
  });
}

const cancelTask = (id) => askFirst(`Cancel ${id}?`, "It will not be done, and cannot be brought back.", "Cancel the task", "cancel", { id });

const RESOLUTIONS = {
  "step-done": ["Count the step as done", "You confirm that the open step has been done by hand."],
  "task-done": ["Count the task as done", "You confirm that the load has been delivered by hand, and that the pair is apart and empty."],
  abort: ["Abort the task", "The load will not be delivered. You confirm that the pair is apart and empty."],
};

export function resolveTask(id, action) {
  if (action === "retry") return order(id, "resolve", { id, action });
  const [verb, text] = RESOLUTIONS[action];
  askFirst(`${verb}: ${id}?`, `${text} This cannot be undone.`, verb, "resolve", { id, action });
}
