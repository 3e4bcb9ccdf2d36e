// Drawing on canvases. The server sends null for a number that is not finite.

const ink = "#1c2330", muted = "#5a6475", absent = "#b9bfc9", faint = "#e4e7ec";

// From Okabe and Ito's yellow through their green and blue to navy, as in the reports.
export const ramp = [[230, 214, 50], [127, 191, 90], [0, 158, 115], [0, 114, 178], [27, 37, 96]];

// dashes returns the n-th pattern: solid, dashed, dotted, and then a dash with ever more dots.
const dashes = n => [[], [7, 4], [2, 3]][n] ?? [10, 3, ...Array(n - 2).fill([2, 3]).flat()];

export const css = color => "#" + color.toString(16).padStart(6, "0");

export const powerOfTen = power => "10" + String(power).replace("-", "⁻").replace(/\d/g, digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]);

function shade(share) {
  const at = Math.min(Math.max(share, 0), 0.9999) * (ramp.length - 1), k = Math.floor(at);
  return `rgb(${ramp[k].map((from, i) => Math.round(from + (at - k) * (ramp[k + 1][i] - from)))})`;
}

// prepare clears a canvas, and fits its pixels to the screen's.
function prepare(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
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

function cross(pen, [x, y], color) {
  for (const side of [-4, 4]) stroke(pen, [[x - 4, y - side], [x + 4, y + side]], color, 1.6);
}

// sample returns a small canvas for a legend, with a line, a mark or a cross.
export function sample({ color, dash = 0, mark, failed }) {
  const canvas = Object.assign(document.createElement("canvas"), { className: "sample" });
  const { pen } = prepare(canvas, 34, 16);
  if (mark) drawMark(pen, mark, [[24, 9]], Math.min(5, 7 / mark.size));
  else if (failed) cross(pen, [24, 8], color);
  else stroke(pen, [[0, 8], [34, 8]], color, 2.5, dashes(dash));
  return canvas;
}

// drawShades names each timed fault in the first row that has room.
function drawShades(pen, shades, x, top, bottom, right) {
  const taken = Array(Math.min(shades.length, maxShadeRows)).fill(-Infinity);
  for (const { name, from, to } of shades) {
    pen.fillStyle = `rgb(230 159 0 / ${Math.min(0.15, 0.33 / shades.length)})`; // many must not hide the lines
    pen.fillRect(x(from), top, x(to) - x(from), bottom - top);
    stroke(pen, [[x(from), top], [x(from), bottom]], "#e69f00");
    const width = pen.measureText(name).width, at = Math.min(x(from) + 3, right - width), row = taken.findIndex(end => end < at);
    if (row < 0) continue;
    taken[row] = at + width + 4;
    write(pen, name, at, top + 8 + 14 * row, "left", ink);
  }
}

const maxShadeRows = 4;

// drawCurves draws lines of [x, value] on a log axis, where x is in rounds or, byTime, in seconds.
// Zero and what is not finite have no place on it, so each gets a level of its own beyond the ends.
export function drawCurves(canvas, lines, { tolerance = 0, shades = [], byTime }) {
  const { pen, width, height } = prepare(canvas);
  const points = lines.flatMap(line => line.points), values = points.map(point => point[1]);
  const left = 46, right = width - 24, ceiling = 10 + 14 * Math.min(shades.length, maxShadeRows), floor = height - 40;
  const top = ceiling + (values.includes(null) ? 32 : 0), bottom = floor - (values.includes(0) ? 28 : 0);
  const [low, high] = decades([tolerance / 2, tolerance * 2, ...values]);
  const last = points.reduce((most, point) => Math.max(most, point[0]), byTime ? 1e-6 : 10);
  const x = place => left + (right - left) * place / last;
  const y = value => value === null ? ceiling + 4 : value === 0 ? floor - 6 : bottom - (bottom - top) * (Math.log10(value) - low) / (high - low);

  const level = (at, name) => {
    stroke(pen, [[left, at], [right, at]], faint);
    write(pen, name, left - 6, at, "right");
  };
  for (let power = high; power >= low; power -= Math.ceil((high - low) / 9)) {
    level(bottom - (bottom - top) * (power - low) / (high - low), powerOfTen(power));
  }
  if (values.includes(null)) level(y(null), "∞");
  if (values.includes(0)) level(y(0), "0");
  drawShades(pen, shades, x, 6, floor, right);

  const [perUnit, label] = !byTime ? [1, "rounds"] : last < 5 ? [1000, "time (ms)"] : [1, "time (s)"];
  const least = last * perUnit * 80 / (right - left), unit = 10 ** Math.floor(Math.log10(byTime ? least : Math.max(least, 1)));
  const step = unit * [1, 2, 5, 10].find(factor => factor * unit >= least);
  for (let tick = 0; tick <= last * perUnit; tick += step) {
    stroke(pen, [[x(tick / perUnit), floor], [x(tick / perUnit), floor + 4]], muted);
    write(pen, tick.toLocaleString("en", { maximumFractionDigits: 6 }), x(tick / perUnit), floor + 14, "center");
  }
  stroke(pen, [[left, 6], [left, floor], [right, floor]], muted);
  write(pen, label, (left + right) / 2, height - 8, "center");
  if (tolerance > 0) {
    stroke(pen, [[left, y(tolerance)], [right, y(tolerance)]], muted, 1, [3, 3]);
    write(pen, "tolerance", left + 8, y(tolerance) - 9, "left");
  }
  for (const line of lines) {
    const places = line.points.map(([place, value]) => [x(place), y(value)]);
    stroke(pen, places, line.color, line.width ?? 2, dashes(line.dash));
    if (line.failed && places.length) cross(pen, places.at(-1), line.color);
  }
}

// drawMark draws a regular polygon or a star, as the server describes it, at some places.
function drawMark(pen, mark, places, radius) {
  pen.beginPath();
  for (const [x, y] of places) {
    for (let k = 0; k <= mark.corners; k++) {
      const angle = 2 * Math.PI * (k + mark.turn) / mark.corners, reach = radius * mark.size * (mark.star && k % 2 ? 0.38 : 1);
      pen[k ? "lineTo" : "moveTo"](x + reach * Math.cos(angle), y - reach * Math.sin(angle));
    }
  }
  const color = css(mark.color);
  const [fillStyle, strokeStyle] = mark.solid ? [color, "#fff"] : ["#fff", color];
  Object.assign(pen, { fillStyle, strokeStyle, lineWidth: mark.solid ? 3 : Math.min(radius / 2, 4) }).setLineDash([]);
  if (!mark.hides) pen.lineWidth /= 2; // the fill covers the inner half of the others' lines
  pen.stroke();
  if (mark.hides) pen.fill();
}

const along = ([x, y], [toX, toY], share) => [x + share * (toX - x), y + share * (toY - y)];

function drawArrow(pen, from, to, size) {
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]), [x, y] = along(from, to, 0.7);
  pen.moveTo(x, y);
  for (const side of [-0.4, 0.4]) pen.lineTo(x - size * Math.cos(angle + side), y - size * Math.sin(angle + side));
}

const within = (value, least, most) => Math.min(Math.max(value, least), most);

// drawNetwork colours each node by its error, marks the faults, and returns where the nodes are.
export function drawNetwork(canvas, { nodes, edges, arrows = [], spacing, cut_color }, { errors, scene }, [low, high]) {
  const { pen, width, height } = prepare(canvas);
  const labelled = nodes.length <= 40, pad = labelled ? 32 : 12;
  const spanX = Math.max(...nodes.map(node => node.x)), spanY = Math.max(...nodes.map(node => node.y));
  const scale = Math.min((width - 2 * pad) / (spanX || 1e-9), (height - 2 * pad) / (spanY || 1e-9));
  const places = nodes.map(node => [width / 2 + (node.x - spanX / 2) * scale, height / 2 - (node.y - spanY / 2) * scale]);

  Object.assign(pen, { strokeStyle: absent, lineWidth: within(20 / Math.sqrt(edges.length), 0.6, 1.5) });
  pen.beginPath();
  for (const [i, j] of edges) {
    pen.moveTo(...places[i]);
    pen.lineTo(...places[j]);
  }
  pen.stroke();
  pen.beginPath();
  for (const [i, j] of arrows) drawArrow(pen, places[i], places[j], within(60 / Math.sqrt(edges.length), 3, 11));
  Object.assign(pen, { fillStyle: muted }).fill();

  const radius = within(0.38 * scale * spacing, nodes.length > 300 ? 1.7 : 4, 11);
  const hidden = new Set(scene.marks.flatMap(mark => mark.hides ? mark.nodes : []));
  nodes.forEach((node, i) => {
    if (hidden.has(i)) return;
    const [x, y] = places[i];
    pen.beginPath();
    if (node.hub) pen.rect(x - 7, y - 7, 14, 14);
    else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fillStyle = node.hub ? ink : errors[i] === null ? absent : shade((Math.log10(errors[i]) - low) / (high - low));
    pen.fill();
  });
  const cutWidth = within(30 / Math.sqrt(scene.cut.length), 1.4, 3);
  for (const [i, j] of scene.cut) {
    const start = Math.min(radius / Math.hypot(places[i][0] - places[j][0], places[i][1] - places[j][1]), 0.25);
    stroke(pen, [start, 0.5].map(share => along(places[i], places[j], share)), css(cut_color), cutWidth, [2 * cutWidth, cutWidth]);
  }
  for (const mark of scene.marks) { // a few are drawn larger than small nodes, so that they can be found
    drawMark(pen, mark, mark.nodes.map(i => places[i]), Math.max(radius, Math.min(25 / Math.sqrt(mark.nodes.length), 5)));
  }
  if (labelled) label(pen, nodes, places, radius + 2, width);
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
