// Every order that an operator can give.

const stationField = (label, name, properties) => field(label, name, { list: "stations", required: true, ...properties });
const numberField = (label, name, properties) => field(label, name, { type: "number", min: 0, step: "any", ...properties });
const carrierField = () =>
  field("Carrier", "carrier", { options: live.fleet.agvs.filter((agv) => agv.kind === "carrier").map((agv) => agv.name) });
const numberIn = (input, unit = 1) => (input.value === "" ? null : input.valueAsNumber * unit);

function newTask() {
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

function uploadTasks() {
  ask({
    title: "Upload a task list",
    text: "CSV, a workbook (.xlsx or .ods), YAML or JSON. Sending a list again never repeats a task.",
    verb: "Upload",
    fields: [
      field("File", "file", { type: "file", required: true }),
      field("Rows that are hidden or struck through", "marked", { options: ["leave out", "include"] }),
    ],
    async send({ file: { files: [file] }, marked }) {
      const query = new URLSearchParams({ name: file.name, include_hidden: marked.value === "include" });
      const reply = await post(`api/task-lists?${query}`, file);
      const refused = (reply.refused ?? []).slice(0, 100).map(({ id, message }) => `${id}: ${message}`);
      const message = [reply.message, ...(reply.warnings ?? []), ...refused].join("\n");
      return { code: refused.length ? "REFUSED" : reply.code, message };
    },
  });
}

function changeTask(task) {
  const attached = !["QUEUED", "SCHEDULED", "APPROACHING"].includes(task.status);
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

function resolveTask(id, action) {
  if (action === "retry") return order(id, "resolve", { id, action });
  const [verb, text] = RESOLUTIONS[action];
  askFirst(`${verb}: ${id}?`, `${text} This cannot be undone.`, verb, "resolve", { id, action });
}

function closePlace(station = "", otherEnd = "") {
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

const openPlace = (words, station, other_end = "") =>
  askFirst(`Open ${words}?`, "Carriers may drive there at once. Make sure that nobody is in the way.", "Open it", "open", { station, other_end });

function sendCarrier() {
  ask({
    title: "Send a carrier",
    text: "It must be free. It stays there until you give it back.",
    verb: "Send",
    fields: [carrierField(), stationField("To", "station")],
    send: ({ carrier, station }) => post("api/send", { carrier: carrier.value, station: station.value }),
  });
}

function removeCarrier(name) {
  ask({
    title: `Declare ${name ?? "a carrier"} removed?`,
    text: "You confirm that it has been taken off the lanes. Other carriers will drive where it stood.",
    verb: "It is off the lanes",
    danger: true,
    fields: name ? [] : [carrierField()],
    send: ({ carrier }) => post("api/remove", { carrier: name ?? carrier.value }),
  });
}

const setAvailable = (agv, available) => order(agv, "agv", { agv, available });
const setPaused = (paused) =>
  live.fleet.evacuating
    ? askFirst("End the evacuation?", "Carriers will drive off at once. Make sure that the aisles are clear.", "Resume", "resume")
    : order("The fleet", paused ? "pause" : "resume");
const evacuate = () =>
  askFirst("Evacuate?", "Each carrier ends its step and parks, until you resume. This is no emergency stop.", "Evacuate", "evacuate");
const setByHand = (name) =>
  askFirst(`Is ${name} seen to by hand?`, "AGVs will go on there with no permit, until you set it to automatic.", "It is", "equipment", { name, by_hand: true });
const setAutomatic = (name) => order(name, "equipment", { name, by_hand: false });
const reloadPlant = () =>
  askFirst("Read the plant file again?", "If it is faulty, or does not fit the open work, the present plant runs on.", "Reload", "reload");

/** By the constants of AgvSummary: a button's words, and what it does for an AGV. */
const REMEDIES = {
  1: ["Retry", (agv) => resolveTask(agv.task_id, "retry")],
  2: ["Step done by hand…", (agv) => resolveTask(agv.task_id, "step-done")],
  3: ["Task done by hand…", (agv) => resolveTask(agv.task_id, "task-done")],
  4: ["Abort…", (agv) => resolveTask(agv.task_id, "abort")],
  5: ["Put in service", (agv) => setAvailable(agv.name, true)],
  6: ["Removed from the lanes…", (agv) => removeCarrier(agv.name)],
  7: ["Give back", (agv) => order(agv.name, "send", { carrier: agv.name })],
};

byId("orders").append(
  button("New task…", newTask, null, "primary"),
  button("Upload a list…", uploadTasks),
  button("Close a lane…", () => closePlace()),
  button("Send a carrier…", sendCarrier),
  button("Remove a carrier…", () => removeCarrier()),
  button("Reload plant…", reloadPlant),
  button("Evacuate…", evacuate),
);
