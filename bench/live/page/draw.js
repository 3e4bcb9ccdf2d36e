// Drawing on canvases. The server sends null for a number that is not finite.

const ink = "#1c2330", muted = "#5a6475", absent = "#b9bfc9", faint = "#e4e7ec";

// From Okabe and Ito's yellow through their green and blue to navy, as in the reports.
export const ramp = [[230, 214, 50], [127, 191, 90], [0, 158, 115], [0, 114, 178], [27, 37, 96]];

export const dashes = { solid: [], dashed: [7, 4], dotted: [2, 3] };

export const powerOfTen = power => "10" + String(power).replace("-", "⁻").replace(/\d/g, digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]);

function shade(share) {
  const at = Math.min(Math.max(share, 0), 0.9999) * (ramp.length - 1), k = Math.floor(at);
  return `rgb(${ramp[k].map((from, i) => Math.round(from + (at - k) * (ramp[k + 1][i] - from)))})`;
}

// prepare clears a canvas, and fits its pixels to the screen's.
function prepare(canvas) {
  const width = canvas.clientWidth, height = canvas.clientHeight;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: "12px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round" });
  return { pen, width, height };
}

function stroke(pen, points, strokeStyle, lineWidth = 1, dash = []) {
  Object.assign(pen, { strokeStyle, lineWidth }).setLineDash(dash);
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}

function write(pen, words, x, y, textAlign, fillStyle = muted) {
  Object.assign(pen, { textAlign, fillStyle }).fillText(words, x, y);
}

// decades returns the powers of ten that hold all the positive values.
export function decades(values) {
  const powers = values.filter(value => value > 0).map(Math.log10);
  if (!powers.length) return [-6, 0];
  const low = Math.floor(powers.reduce((a, b) => Math.min(a, b)));
  return [low, Math.max(Math.ceil(powers.reduce((a, b) => Math.max(a, b))), low + 1)];
}

// drawCurves draws lines of [round, value] on a log axis. Zero lies on its
// floor, and what is not finite on its ceiling.
export function drawCurves(canvas, lines, tolerance) {
  const { pen, width, height } = prepare(canvas);
  const left = 46, right = width - 20, top = 10, bottom = height - 40;
  const points = lines.flatMap(line => line.points);
  const [low, high] = decades([tolerance / 2, ...points.map(point => point[1])]);
  const last = points.reduce((most, point) => Math.max(most, point[0]), 10);
  const x = round => left + (right - left) * round / last;
  const y = value => value === null ? top : bottom - (bottom - top) * Math.max(Math.log10(value) - low, 0) / (high - low);

  for (let power = high; power >= low; power -= Math.ceil((high - low) / 9)) {
    const level = bottom - (bottom - top) * (power - low) / (high - low);
    stroke(pen, [[left, level], [right, level]], faint);
    write(pen, powerOfTen(power), left - 6, level, "right");
  }
  const least = last * 80 / (right - left), unit = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  const step = unit * [1, 2, 5, 10].find(factor => factor * unit >= least);
  for (let round = 0; round <= last; round += step) {
    stroke(pen, [[x(round), bottom], [x(round), bottom + 4]], muted);
    write(pen, round.toLocaleString("en"), x(round), bottom + 14, "center");
  }
  stroke(pen, [[left, top], [left, bottom], [right, bottom]], muted);
  write(pen, "rounds", (left + right) / 2, height - 8, "center");
  if (tolerance > 0) {
    stroke(pen, [[left, y(tolerance)], [right, y(tolerance)]], muted, 1, [3, 3]);
    write(pen, "tolerance", left + 8, y(tolerance) - 9, "left");
  }
  for (const line of lines) {
    stroke(pen, line.points.map(([round, value]) => [x(round), y(value)]), line.color, line.width ?? 2, dashes[line.style]);
  }
}

// drawNetwork colours each node by its error, and returns where the nodes are.
export function drawNetwork(canvas, { nodes, edges, spacing }, errors, [low, high]) {
  const { pen, width, height } = prepare(canvas);
  const labelled = nodes.length <= 40, pad = labelled ? 30 : 10;
  const spanX = Math.max(...nodes.map(node => node.x)), spanY = Math.max(...nodes.map(node => node.y));
  const scale = Math.min((width - 2 * pad) / (spanX || 1e-9), (height - 2 * pad) / (spanY || 1e-9));
  const places = nodes.map(node => [width / 2 + (node.x - spanX / 2) * scale, height / 2 - (node.y - spanY / 2) * scale]);

  Object.assign(pen, { strokeStyle: absent, lineWidth: Math.min(Math.max(20 / Math.sqrt(edges.length), 0.6), 1.5) });
  pen.beginPath();
  for (const [i, j] of edges) {
    pen.moveTo(...places[i]);
    pen.lineTo(...places[j]);
  }
  pen.stroke();
  const radius = Math.min(Math.max(0.38 * scale * spacing, nodes.length > 300 ? 1.7 : 4), 11);
  nodes.forEach((node, i) => {
    const [x, y] = places[i];
    pen.beginPath();
    if (node.hub) pen.rect(x - 7, y - 7, 14, 14);
    else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fillStyle = node.hub ? ink : errors[i] === null ? absent : shade((Math.log10(errors[i]) - low) / (high - low));
    pen.fill();
  });
  if (labelled) label(pen, nodes, places, radius, width);
  return places;
}

// label names the nodes, but for those whose names would collide.
function label(pen, nodes, places, radius, width) {
  const taken = [];
  nodes.forEach((node, i) => {
    const letters = [...node.name], name = letters.length > 16 ? letters.slice(0, 15).join("") + "…" : node.name;
    const half = pen.measureText(name).width / 2;
    const x = Math.min(Math.max(places[i][0], half), width - half), y = places[i][1] - radius - 8;
    if (taken.some(other => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 12)) return;
    taken.push({ x, y, half });
    write(pen, name, x, y, "center", ink);
  });
}
