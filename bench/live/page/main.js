// Polls the server and shows what it says. Text only ever enters the page as text.

import { css, decades, drawCurves, drawNetwork, powerOfTen, ramp, sample } from "./draw.js";

const [blue, vermilion, green, purple, orange, sky] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const grey = "#5a6475";
const statusColors = {
  converged: blue, stopped: sky, "stopped above --tol": "#8c510a",
  biased: vermilion, floor: green, diverged: purple, unfinished: orange, stalled: "#000", interrupted: grey,
};
// A run whose agents stopped within the tolerance counts as converged.
const reached = status => status === "converged" || status === "stopped";

const $ = id => document.getElementById(id);

function make(tag, children = [], style = {}, className = "") {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  Object.assign(element.style, style);
  return element;
}

const whole = n => Math.round(n).toLocaleString("en");
const precise = x => x === undefined ? "–" : x === null ? "not finite" : x === 0 ? "0" : x.toExponential(2);

function scaled(x, units) {
  const k = Math.min(Math.max(Math.floor(Math.log10(x) / 3), 0), units.length - 1);
  return `${Number((x / 1000 ** k).toPrecision(4))} ${units[k]}`;
}

function showStatus(status) {
  if ($("status").textContent !== status) $("status").textContent = status;
  $("status").style.borderColor = statusColors[status] ?? (status === "disconnected" ? "" : green);
}

function showFacts(facts) {
  $("facts").replaceChildren(...Object.entries(facts).map(([name, value]) => make("div", [make("dt", [name]), make("dd", [value])])));
}

function showLegend(id, entries) {
  $(id).replaceChildren(...entries.map(entry => make("span", [sample(entry), entry.name])));
}

const placeOf = (setup, point) => setup.by_time ? point.seconds : point.round;
const curveTitle = setup => `Error against ${setup.by_time ? "time" : "rounds"}`;

const segments = (parts, total) => parts.map(part => make("span", [], { width: `${100 * part.count / total}%`, background: part.color }));

function showShares(title, parts, total) {
  const share = part => total ? ` (${(100 * part.count / total).toFixed(1)}%)` : "";
  $("shares-title").textContent = title;
  $("shares").replaceChildren(...segments(parts, total || 1));
  $("shares-legend").replaceChildren(...parts.map(part =>
    make("span", [make("i", [], { background: part.color }), `${part.name} ${whole(part.count)}${share(part)}`])));
}

const thenRelaxed = " (then relaxed ADMM)";

function showRun(setup, state) {
  const now = state.curve.at(-1), gap = setup.blocks ? "relative violation" : "disagreement";
  showStatus(state.status || "running");
  if (state.relaxed) $("title").textContent = setup.title.replace(" on ", `${thenRelaxed} on `);
  Object.assign($("explanation"), { textContent: state.explanation, hidden: !state.explanation });
  showFacts({
    [setup.by_time ? "round (fastest)" : "round"]: whole(state.round),
    "error": precise(now?.error),
    [gap]: precise(now?.disagreement),
    "time in the run": scaled(state.sim_seconds * 1000, ["ms", "s"]),
    "messages sent": state.sent < 1e8 ? whole(state.sent) : scaled(state.sent / 1e6, ["million", "billion"]),
    "bytes sent": scaled(state.sent_bytes, ["B", "kB", "MB", "GB", "TB"]),
    "agents down": now ? whole(setup.agents - state.agents_up) : "–",
  });
  const lines = [
    { name: "error", key: "error", color: setup.color, dash: 0 },
    { name: gap, key: "disagreement", color: grey, dash: 1 },
  ];
  for (const line of lines) {
    const first = state.curve.findIndex(point => line.key === "error" || point.disagreement !== 0); // agents may start in agreement
    line.points = first < 0 ? [] : state.curve.slice(first).map(point => [placeOf(setup, point), point[line.key]]);
  }
  $("curve-title").textContent = curveTitle(setup);
  drawCurves($("curve"), lines, { tolerance: setup.tol, shades: state.shades, byTime: setup.by_time });
  showLegend("legend", lines.filter(line => line.points.length));
  $("against").textContent = state.against;
  const fates = state.fates.map(fate => ({ ...fate, color: css(fate.color) }));
  showShares("What became of the messages", fates, fates.reduce((sum, fate) => sum + fate.count, 0));
  $("shares-note").textContent = state.fates_note;
  showNetwork(setup, state);
}

function showNetwork(setup, state) {
  const range = decades([setup.tol, ...state.curve.map(point => point.error)]);
  const places = drawNetwork($("network"), setup, state, range);
  $("low").textContent = `≤ ${powerOfTen(range[0])}`;
  $("high").textContent = `≥ ${powerOfTen(range[1])}`;
  $("ramp").style.background = `linear-gradient(to right, ${ramp.map(color => `rgb(${color})`)})`;
  const { marks, cut, cut_key } = state.scene, marked = new Set(marks.flatMap(mark => mark.nodes));
  const anyGrey = setup.nodes.some((node, i) => !node.hub && state.errors[i] === null && !marked.has(i));
  $("omitted").textContent = setup.omitted + (anyGrey ? " Grey: no error of its own." : "");
  const cutKey = cut.length ? [{ name: cut_key, color: css(setup.cut_color), dash: 1 }] : [];
  showLegend("marks", [...marks.map(mark => ({ name: mark.key, mark })), ...cutKey]);
  $("network").onpointermove = event => {
    const distances = places.map(([x, y]) => Math.hypot(x - event.offsetX, y - event.offsetY));
    const i = distances.indexOf(Math.min(...distances)), node = setup.nodes[i];
    const error = state.errors[i] === null ? [] : [precise(state.errors[i])];
    $("network").title = distances[i] > 12 ? "" : [node.name, ...error, ...marks.filter(mark => mark.nodes.includes(i)).map(mark => mark.name)].join(" · ");
  };
}

const byStatus = counts => Object.entries(statusColors).filter(([name]) => counts[name]).map(([name, color]) => ({ name, color, count: counts[name] }));

// showRecentRuns draws each run in the look of its point, and ends with a cross those that did not converge.
function showRecentRuns(setup, runs) {
  const lines = runs.map(run => ({
    ...run, failed: !reached(run.status), width: 1.3, points: run.curve.map(point => [placeOf(setup, point), point.error]),
  }));
  drawCurves($("curve"), lines, { byTime: setup.by_time });
  const suffix = name => runs.some(run => run.name === name && run.relaxed) ? thenRelaxed : "";
  const points = new Map(runs.map(run => [run.name, { ...run, name: run.name + suffix(run.name) }]));
  const failed = lines.some(line => line.failed) ? [{ name: "did not converge", color: grey, failed: true }] : [];
  showLegend("legend", [...points.values(), ...failed]);
}

function showSweep(setup, state) {
  const ended = byStatus(state.statuses), runs = setup.points * setup.seeds;
  showStatus(state.total && state.done === state.total ? "finished" : "running");
  showFacts({
    "jobs done": `${whole(state.done)} of ${whole(state.total || runs)}`,
    "points": whole(setup.points),
    "seeds a point": whole(setup.seeds),
    "converged": whole((state.statuses.converged ?? 0) + (state.statuses.stopped ?? 0)),
    "did not converge": whole(ended.reduce((sum, part) => sum + (reached(part.name) ? 0 : part.count), 0)),
  });
  $("curve-title").textContent = `${curveTitle(setup)}, in the latest runs`;
  showRecentRuns(setup, state.recent);
  showShares("Progress", ended, runs);

  const row = (tag, cells) => make("tr", cells.map(cell => make(tag, [cell])));
  $("head").replaceChildren(row("th", ["", ...setup.keys, "runs", "rounds", "time (s)", "error"]));
  $("points").replaceChildren(...state.points.map((point, i) => {
    const parts = byStatus(point.statuses);
    const relaxed = point.relaxed ? make("div", [`${point.relaxed} as relaxed ADMM`]) : "";
    const outcome = make("div", [parts.map(part => `${part.count} ${part.name}`).join(", "), relaxed, make("div", segments(parts, setup.seeds), {}, "shares")]);
    return row("td", [sample(state.looks[i]), ...point.values, outcome, point.rounds.median === null ? "–" : whole(point.rounds.median),
      point.sim_seconds.median?.toPrecision(3) ?? "–", precise(point.error.median)]);
  }));
  $("shown").textContent = `Median rounds and time to converge, and median final error, at ${state.points.length} of ${whole(setup.points)} points.`;
}

let opened, setup, state;

async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(15000) });
  opened ??= response.headers.get("Admmsim-Opened");
  if (response.ok && opened !== response.headers.get("Admmsim-Opened")) location.reload();
  return response.json();
}

function show() {
  if (!state) return;
  (setup.kind === "run" ? showRun : showSweep)(setup, state);
  if (!$("lost").hidden) showStatus("disconnected");
}

const over = () => Boolean(state?.status || state?.total && state.done === state.total);

async function poll() {
  let reached = true;
  try {
    if (!setup) {
      setup = await get("setup.json");
      document.title = `${setup.title} · admmsim`;
      $("title").textContent = setup.title;
      $("command").replaceChildren(...setup.command.split(/(?<= )(?=--)/).map(flag => make("span", [flag])));
      document.querySelector(`section.${setup.kind}`).hidden = false;
    }
    const wasOver = over();
    state = await get("state.json");
    if (wasOver) return setTimeout(poll, 2000); // only to notice a new run
  } catch {
    reached = false;
  }
  $("lost").hidden = reached || over();
  show();
  setTimeout(poll, reached ? 200 : 2000);
}

addEventListener("resize", show);
poll();
