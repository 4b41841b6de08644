// The page's requests. The token goes in a header, and is kept only as long as the tab.

const SILENCE = 3000; // ms without even a heartbeat after which the connection counts as lost
const RETRY = 700;

function request(path, options = {}) {
  const token = sessionStorage.getItem("token");
  const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  return fetch(path, { ...options, headers });
}

/** Returns the reply, with its `code` and `message`. A file is sent as it is. */
async function post(path, body) {
  const json = { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  try {
    return await (await request(path, { method: "POST", ...(body instanceof Blob ? { body } : json) })).json();
  } catch {
    return { code: "LOST", message: "no answer came: look whether the order took effect before you repeat it" };
  }
}

/**
 * Follow the view for ever: `onEvent` gets each part, and `onLost` the refusal, if there was one.
 * A hidden tab lets go, since a browser opens only a few connections to one host.
 */
async function followView(onEvent, onLost) {
  for (;;) {
    while (document.hidden) await new Promise((done) => (document.onvisibilitychange = done));
    const refusal = await readView(onEvent);
    await onLost(refusal);
    await new Promise((done) => setTimeout(done, refusal?.code === "NO_TOKEN" ? 0 : RETRY));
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
