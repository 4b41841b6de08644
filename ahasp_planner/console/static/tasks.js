// The task list. The server searches it, and sends only the page that is shown.

const ROWS = 12, LIST_PERIOD = 250;
let firstRow = 0, listed = null, listing = false;

/** Fetch the page if the tasks or the question have changed, but not twice at a time. */
async function showTasks() {
  const query = () => new URLSearchParams({ search: byId("search").value, status: byId("filter").value, offset: firstRow, limit: ROWS });
  const wanted = () => `${live.status?.tasks} ${query()}`;
  if (listing) return;
  listing = true;
  while (live.fleet && listed !== wanted()) {
    const asked = wanted();
    const page = await request(`api/tasks?${query()}`).then((it) => (it.ok ? it.json() : null)).catch(() => null);
    if (!page) break;
    listed = asked;
    if (page.total && !page.tasks.length) firstRow = Math.floor((page.total - 1) / ROWS) * ROWS;
    else fillTasks(page);
    await new Promise((done) => setTimeout(done, LIST_PERIOD));
  }
  listing = false;
}

function fillTasks({ total, tasks }) {
  setText(byId("found"), total ? `${whole(firstRow + 1)} to ${whole(firstRow + tasks.length)} of ${whole(total)}` : "No tasks");
  byId("earlier").disabled = !firstRow;
  byId("later").disabled = firstRow + ROWS >= total;
  const time = (iso) => (iso ? clockTime(secondsOf(iso)) : "");
  const rows = tasks.map((task) => {
    const blocked = task.status === "BLOCKED", late = task.tardiness >= 1;
    const ended = ["DONE", "CANCELLED", "ABORTED"].includes(task.status);
    const attached = !["QUEUED", "SCHEDULED", "APPROACHING"].includes(task.status);
    const buttons = [
      ["Change…", () => changeTask(task)],
      attached ? ["Abort…", () => resolveTask(task.id, "abort")] : ["Cancel…", () => cancelTask(task.id)],
    ];
    return [
      task.id,
      textCell(task.id, "text"),
      textCell(`${blocked ? "⚠ " : ""}${task.status.toLowerCase()}`, blocked ? "text bad" : "text", task.message),
      textCell(task.source ? `${task.source} → ${task.destination}` : "", "text"),
      textCell([task.carrier, task.shuttle].filter(Boolean).join(" + "), "text"),
      textCell(time(task.due)),
      textCell(time(task.expected_end), late ? "bad" : "", late ? `${whole(task.tardiness)} s late` : ""),
      [
        [ended, attached, task.source, task.destination, task.due, task.weight],
        () => make("td", { className: "order" }, ...(ended ? [] : buttons).map(([text, action]) => button(text, action, `${text} ${task.id}`))),
      ],
    ];
  });
  keepRows(byId("tasks"), "tr", rows);
}

function turnTo(row) {
  firstRow = Math.max(row, 0);
  showTasks();
}

byId("search").oninput = byId("filter").onchange = () => turnTo(0);
byId("earlier").onclick = () => turnTo(firstRow - ROWS);
byId("later").onclick = () => turnTo(firstRow + ROWS);
