// Uploading a task list. Nothing is sent until it has been shown as it was read.

import { post } from "../connection.js";
import { counted, make } from "../elements.js";
import { duration } from "../times.js";
import { ask, field } from "./dialog.js";

const KEYS = { id: "Id", source: "From", destination: "To", due: "Due", release: "Release", unload_time: "Unload time", weight: "Weight", time_zone: "Time zone" };
const FLAGS = { columns: "Columns", sheet: "Sheet", start: "Start", "include-hidden": "Hidden rows", encoding: "Encoding" };
const OWN_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;
const AUTOMATIC = "\0"; // which no heading is

/** The reader's messages name the command line's flags. */
const forThePage = (text) =>
  text.replace(/--(columns|sheet|start|include-hidden|encoding)(?:(?<=columns) (?:'[^']*'|[^\s;]*=[^\s;]*))?/g, (_, flag) => `“${FLAGS[flag]}”`);

function choices() {
  return make(
    "div",
    { className: "choices" },
    field("Sheet", "sheet", { options: [] }),
    field("Time zone of its clock times", "time_zone", { options: [...new Set([OWN_ZONE, "UTC", ...Intl.supportedValuesOf("timeZone")])] }),
    field("Start, in that zone (empty for now)", "start", { type: "datetime-local" }),
    field("Hidden rows", "hidden_rows", { options: ["leave out", "include"] }),
    field("Encoding", "encoding", { placeholder: "automatic" }),
  );
}

function columnChoices() {
  const selects = Object.entries(KEYS).map(([key, words]) => field(words, `column_${key}`, { options: [] }));
  return make("details", {}, make("summary", {}, "Columns"), make("div", { className: "choices" }, ...selects));
}

function queryOf({ elements: inputs }) {
  const chosen = Object.keys(KEYS).map((key) => [key, inputs[`column_${key}`]]).filter(([, it]) => it.selectedIndex > 0);
  const given = {
    name: inputs.file.files[0].name,
    ...Object.fromEntries(["sheet", "time_zone", "start", "encoding"].map((key) => [key, inputs[key].value])),
    columns: chosen.map(([key, select]) => `${key}=${select.value}`).join(","),
    include_hidden: inputs.hidden_rows.value === "include",
  };
  return new URLSearchParams(Object.entries(given).filter(([, value]) => value));
}

/** Offer what the file has, and keep what was chosen. */
function offerLayout({ elements: inputs }, { sheets = [], sheet, headings = [], columns = {}, code }) {
  inputs.sheet.replaceChildren(...sheets.map((name) => new Option(name, name, false, name === sheet)));
  inputs.sheet.parentElement.hidden = sheets.length < 2;
  const pairs = headings.slice(1).map((heading, n) => `${headings[n]}+${heading}`); // a date, then a time
  for (const key of Object.keys(KEYS)) {
    const select = inputs[`column_${key}`], before = select.selectedIndex > 0 ? select.value : AUTOMATIC;
    const names = [...headings, ...(["due", "release"].includes(key) ? pairs : [])];
    const found = new Option(before === AUTOMATIC && code === "OK" ? (columns[key] ? `${columns[key]} (found)` : "none found") : "automatic", AUTOMATIC);
    select.replaceChildren(found, new Option("none", ""), ...names.map((name) => new Option(name, name)));
    select.selectedIndex = Math.max([...select.options].findIndex((option) => option.value === before), 0);
  }
  const details = inputs.column_id.closest("details");
  details.hidden = !headings.length;
  details.open ||= code !== "OK";
}

function rowsTable(rows, timeZone) {
  const format = (zone) => new Intl.DateTimeFormat("en-GB", { timeZone: zone, dateStyle: "medium", timeStyle: "short" });
  const [there, here] = [format(timeZone), format(OWN_ZONE)];
  const time = (row, key) => {
    if (!row[key]) return [row[`${key}_in`] && `in ${duration(row[`${key}_in`])}`];
    const [written, shown] = [there, here].map((it) => it.format(new Date(row[key])));
    return [written, written !== shown && make("small", {}, `${shown} here`)];
  };
  const cells = {
    Id: (row) => [row.id],
    From: (row) => [row.source],
    To: (row) => [row.destination],
    Due: (row) => time(row, "due"),
    Release: (row) => time(row, "release"),
    Unloading: (row) => [row.unload_time !== null && duration(row.unload_time)],
    Weight: (row) => [row.weight !== 1 && String(row.weight)],
    Note: (row) => [row.note && make("span", { className: row.unknown ? "bad" : "" }, row.note)],
  };
  const used = Object.entries(cells).filter(([, cell]) => rows.some((row) => cell(row)[0]));
  const head = make("tr", {}, ...used.map(([heading]) => make("th", {}, heading)));
  const body = rows.map((row) => make("tr", {}, ...used.map(([, cell]) => make("td", {}, ...cell(row)))));
  return make("div", { className: "scroll", tabIndex: 0 }, make("table", {}, make("thead", {}, head), make("tbody", {}, ...body)));
}

function previewOf({ code, message, total, unknown, known, rows, warnings = [] }, timeZone) {
  const list = make("ul", {}, ...warnings.map((words) => make("li", {}, `⚠ ${forThePage(words)}`)));
  if (code !== "OK") return [make("p", { className: "bad", role: "alert" }, `✕ ${forThePage(message)}`), list];
  const remarks = [
    `${counted(total, "task")} read, and none sent yet.`,
    unknown && `${counted(unknown, "names", "name")} an unknown station.`,
    known && `${counted(known, "is", "are")} known already, and will not be repeated.`,
    rows.length < total && `${rows.length} are shown.`,
  ];
  return [make("p", { role: "status" }, make("b", {}, remarks.filter(Boolean).join(" "))), list, rowsTable(rows, timeZone)];
}

async function send(form) {
  const reply = await post(`api/task-lists?${queryOf(form)}`, form.elements.file.files[0]);
  const refused = (reply.refused ?? []).slice(0, 100).map(({ id, message }) => `${id}: ${message}`);
  return { code: refused.length ? "REFUSED" : reply.code, message: [reply.message, ...refused].join("\n") };
}

export function uploadTasks() {
  const preview = make("div", { id: "preview" }), options = make("fieldset", { hidden: true }, choices(), columnChoices());
  const form = ask({
    title: "Upload a task list",
    text: "CSV, a workbook (.xlsx or .ods), YAML or JSON. You see it as it was read before anything is sent.",
    verb: "Send",
    fields: [field("File", "file", { type: "file", required: true }), options, preview],
    send: () => send(form),
  });
  const go = form.querySelector(".primary");
  let latest = 0, reading = Promise.resolve();
  go.disabled = true;
  form.onchange = ({ target }) => {
    const { file, sheet, time_zone: zone } = form.elements, turn = ++latest;
    if (target === file) sheet.replaceChildren();
    if (target === file || target === sheet) for (const key of Object.keys(KEYS)) form.elements[`column_${key}`].replaceChildren();
    [go.disabled, options.hidden] = [true, !file.files.length];
    if (!file.files.length) return preview.replaceChildren();
    // The console reads one list at a time.
    reading = reading.then(async () => {
      const read = turn === latest && (await post(`api/task-lists/preview?${queryOf(form)}`, file.files[0]));
      if (turn !== latest) return;
      if (read.sheets?.length || read.headings?.length || target === file) offerLayout(form, read);
      preview.replaceChildren(...previewOf(read, zone.value));
      form.querySelector(":scope > [role=alert]").textContent = "";
      [go.disabled, go.textContent] = [!read.total, read.total ? `Send ${counted(read.total, "task")}` : "Send"];
    });
  };
}
