// The page's requests. The token goes in a header, and is kept only as long as the tab.

const SILENCE = 3000; // ms without even a heartbeat after which the connection counts as lost
const RETRY = 700;
const PACE = 500; // between two fetches of the same list

export const senderName = () => localStorage.getItem("name") ?? "";
export const setSenderName = (name) => localStorage.setItem("name", name.toWellFormed?.() ?? name);

function request(path, options = {}) {
  const token = sessionStorage.getItem("token");
  const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  return fetch(path, { ...options, headers });
}

/** Returns the reply, with its `code` and `message`. A file is sent as it is. */
export async function post(path, body) {
  const headers = { "Ahasp-Sender": encodeURIComponent(`${senderName() || "somebody"} at the console`) };
  const json = { body: JSON.stringify(body), headers: { ...headers, "Content-Type": "application/json" } };
  try {
    return await (await request(path, { method: "POST", ...(body instanceof Blob ? { body, headers } : json) })).json();
  } catch {
    return { code: "LOST", message: "no answer came: look whether the order took effect before you repeat it" };
  }
}

/**
 * Returns the function to call when what `pathOf` names may have changed. It fetches that, never
 * twice at a time, and hands it to `show` unless the path has changed meanwhile.
 */
export function keptFresh(pathOf, show, refused = () => {}) {
  let wanted = false, busy = false;
  return async () => {
    wanted = true;
    if (busy) return;
    busy = true;
    for (let path; wanted && (path = pathOf()); ) {
      wanted = false;
      const answer = await request(path).then(async (it) => [it.ok ? show : refused, await it.json()]).catch(() => null);
      if (answer && path === pathOf()) answer[0](answer[1]);
      for (let waited = 0; waited < PACE && path === pathOf(); waited += 50) await sleep(50);
    }
    busy = false;
  };
}

const sleep = (ms) => new Promise((done) => setTimeout(done, ms));

/**
 * Follow the view for ever: `onEvent` gets each part, and `onLost` the refusal, if there was one.
 * A hidden tab lets go, since a browser opens only a few connections to one host.
 */
export async function followView(onEvent, onLost) {
  for (;;) {
    while (document.hidden) await new Promise((done) => (document.onvisibilitychange = done));
    const refusal = await readView(onEvent);
    await onLost(refusal);
    await sleep(refusal?.code === "NO_TOKEN" ? 0 : RETRY);
  }
}

async function readView(onEvent) {
  const control = new AbortController();
  let watchdog = setTimeout(() => control.abort(), 2 * SILENCE), rest = "";
  try {
    const response = await request("view", { signal: control.signal });
    if (!response.ok) return await response.json();
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let chunk; !document.hidden && !(chunk = await reader.read()).done; ) {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => control.abort(), SILENCE);
      const events = (rest + chunk.value).split("\n\n");
      rest = events.pop();
      for (const event of events) {
        const [, part, data] = event.match(/^event: (\w+)\ndata: (.*)$/s) ?? [];
        if (part) onEvent(part, JSON.parse(data));
      }
    }
  } catch {
    // However the stream broke, the remedy is to open it again.
  } finally {
    clearTimeout(watchdog);
    control.abort();
  }
  return null;
}
