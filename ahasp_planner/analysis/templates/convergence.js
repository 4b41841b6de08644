// The best cost against the search's time, on a logarithmic axis: most of the gain comes early.

function drawConvergence() {
  if (convergence.length < 2) return;
  const holder = byId("convergence");
  holder.replaceChildren();
  const width = holder.clientWidth, height = 290;
  const best = convergence.at(-1)[1], worst = Math.max(convergence[0][1], best + 1);
  const [low, high] = [Math.max(0, best - 0.08 * (worst - best)), worst + 0.04 * (worst - best)];
  const costs = ticks(low, high, 6);
  const labels = costs.map((cost) => cost.toLocaleString("en"));
  const [left, right, top, bottom] = [widest(labels) + 12, width - 24, 26, height - 38];
  const power = (seconds) => Math.log10(Math.max(seconds, 1e-5));
  const first = Math.floor(power(convergence[0][0]));
  const last = Math.max(power(searchSeconds), power(convergence.at(-1)[0]), first + 1);
  const x = (exponent) => left + ((exponent - first) / (last - first)) * (right - left);
  const y = (cost) => bottom - ((cost - low) / (high - low)) * (bottom - top);
  const svg = add(holder, "svg", { width, height, role: "img", "aria-label": "Convergence" });

  costs.forEach((cost, n) => {
    add(svg, "path", { class: "grid", d: `M${left} ${y(cost)}H${right}` });
    add(svg, "text", { class: "soft end", x: left - 6, y: y(cost) + 4 }, labels[n]);
  });
  for (let exponent = first; exponent <= last + 0.01; exponent++) {
    const [shift, unit] = exponent < 0 ? [3, "ms"] : [0, "s"];
    const label = `${(10 ** (exponent + shift)).toLocaleString("en")} ${unit}`;
    add(svg, "path", { class: "grid", d: `M${x(exponent)} ${top}V${bottom + 4}` });
    add(svg, "text", { class: "soft middle", x: x(exponent), y: bottom + 18 }, label);
  }
  add(svg, "text", { class: "soft", y: 16 }, "best cost");
  add(svg, "text", { class: "soft end", x: right, y: height - 4 }, "search time");
  const steps = convergence.map(([seconds, cost]) => `H${x(power(seconds))}V${y(cost)}`).join("");
  const start = `M${x(power(convergence[0][0]))} ${y(convergence[0][1])}`;
  add(svg, "path", { class: "curve", d: `${start}${steps}H${x(power(searchSeconds))}` });
}
