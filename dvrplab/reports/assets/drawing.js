// What the map and the charts share. Colours are Okabe and Ito's, and each status has its own shape.
const INK = "#1d2733", QUIET = "#596573", FAINT = "#e8ebef";
const BLUE = "#0072b2", ORANGE = "#e69f00", GREEN = "#009e73", RED = "#d55e00", PINK = "#cc79a7", PURPLE = "#6a3d9a";
const STATUS_COLOURS = { unknown: "#b6bfc9", pending: ORANGE, committed: BLUE, served: GREEN, rejected: RED, cancelled: PINK, aboard: PURPLE };
const TYPE_COLOURS = [INK, "#6a3d9a", "#00727a", "#8c5a00", "#a3195b", "#4d6b00", "#2f4fb0", QUIET];
const MARGIN = { left: 46, right: 18 };
const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// Clears a canvas and sizes it for the screen. A browser refuses one that is too tall.
function penFor(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  const ratio = Math.min(window.devicePixelRatio || 1, 16000 / height), pen = canvas.getContext("2d");
  const wide = Math.round(width * ratio), high = Math.round(height * ratio);
  if (canvas.width !== wide || canvas.height !== high) Object.assign(canvas, { width: wide, height: high });
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return Object.assign(pen, { font: "11px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round" });
}

function stroke(pen, points, colour, width = 1, dash = []) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
}

function write(pen, text, x, y, align, colour = QUIET) {
  Object.assign(pen, { textAlign: align, fillStyle: colour }).fillText(text, x, y);
}

function mark(pen, status, x, y, r) {
  const colour = (pen.fillStyle = STATUS_COLOURS[status]);
  if (status === "rejected") {
    stroke(pen, [[x - r, y - r], [x + r, y + r]], colour, 2);
    stroke(pen, [[x - r, y + r], [x + r, y - r]], colour, 2);
    return;
  }
  pen.beginPath();
  if (status === "committed") pen.rect(x - r, y - r, 2 * r, 2 * r);
  else if (status === "cancelled") pen.rect(x - 1.2 * r, y - r / 2.5, 2.4 * r, r / 1.25);
  else if (status === "pending") [[0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]].forEach(([a, b]) => pen.lineTo(x + a * r, y + b * r));
  else if (status === "aboard") [[-1.3, -1], [1.3, -1], [0, 1.4]].forEach(([a, b]) => pen.lineTo(x + a * r, y + b * r));
  else pen.arc(x, y, status === "unknown" ? 0.7 * r : 0.9 * r, 0, 7);
  if (status === "unknown") Object.assign(pen, { strokeStyle: colour, lineWidth: 1 }).stroke();
  else pen.fill();
}

// A pickup is a hollow triangle, in the colour of its status.
function markPickup(pen, colour, x, y, r) {
  pen.beginPath();
  [[-1.4, 1.1], [1.4, 1.1], [0, -1.5]].forEach(([a, b]) => pen.lineTo(x + a * r, y + b * r));
  pen.closePath();
  Object.assign(pen, { fillStyle: "#fff", strokeStyle: colour, lineWidth: Math.min(r / 2.2, 2) }).fill();
  pen.stroke();
}

// A bow from a pickup to its delivery, so that it is not taken for a leg. `rise` is its height.
function link(pen, [ax, ay], [bx, by], rise, colour, width, dash = []) {
  const out = 2 * rise / (Math.hypot(bx - ax, by - ay) || 1);
  pen.beginPath();
  pen.moveTo(ax, ay);
  pen.quadraticCurveTo((ax + bx) / 2 + out * (by - ay), (ay + by) / 2 - out * (bx - ax), bx, by);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
}

// Adds an entry to a legend, and returns the node for its text.
function legendEntry(legend, text, paint) {
  const icon = element("canvas"), words = element("span", { textContent: text });
  paint(penFor(icon, 16, 14));
  legend.append(element("span", {}, icon, words));
  return words;
}

const colourOf = (type) => TYPE_COLOURS[day.types.indexOf(type) % TYPE_COLOURS.length];

const routeColours = new Map(vehicles.map((vehicle, index) => [vehicle, day.routeColours[index % day.routeColours.length]]));

function disc(pen, x, y, r, colour) {
  pen.beginPath();
  pen.arc(x, y, r, 0, 7);
  Object.assign(pen, { fillStyle: colour }).fill();
}

// Names the types that drove, where there are several and each has a colour to itself.
function listTypes(legend) {
  if (day.types.length < 2 || day.types.length > TYPE_COLOURS.length) return;
  for (const type of day.types.filter((type) => vehicles.some((vehicle) => vehicle.type === type))) {
    legendEntry(legend, type.name + (day.depots.length > 1 ? ` (${type.depot})` : ""), (pen) => disc(pen, 8, 7, 5, colourOf(type)));
  }
}

const timeToX = (time, width) => MARGIN.left + (width - MARGIN.left - MARGIN.right) * (time - day.opens) / (day.ends - day.opens);
const xToTime = (x, width) => day.opens + (day.ends - day.opens) * (x - MARGIN.left) / (width - MARGIN.left - MARGIN.right);

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

function drawTimeAxis(pen, width, top, bottom, labelY) {
  const least = (day.ends - day.opens) * 52 / Math.max(width - MARGIN.left, 52);
  const step = (day.clock && [15, 30, 60, 120, 180, 240, 360].find((minutes) => minutes >= least)) || roundStep(least);
  const upright = (time) => [[timeToX(time, width), top], [timeToX(time, width), bottom]];
  for (let time = Math.ceil(day.opens / step) * step; time <= day.ends; time += step) {
    stroke(pen, upright(time), FAINT);
    write(pen, spellTime(time), timeToX(time, width), labelY, "center");
  }
  if (day.cutOff < day.closes) stroke(pen, upright(day.cutOff), QUIET, 1, [4, 3]);
  if (day.forkedAt !== null) stroke(pen, upright(day.forkedAt), PINK, 2);
}
