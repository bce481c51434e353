// Figures through the day. A series is a list of [time, value], each holding until the next.
function runningTotal(steps) {
  let total = 0;
  return [[day.opens, 0], ...steps.sort((a, b) => a[0] - b[0]).map(([time, step]) => [time, (total += step)])]
    .filter(([time], index, all) => all[index + 1]?.[0] !== time);
}

function requestsThatAre(status) {
  const code = day.statuses.indexOf(status);
  return runningTotal(orders.flatMap(({ changes }) => changes.map(
    ([time, now], index) => [time, (now === code) - (changes[index - 1]?.[1] === code)]).filter((step) => step[1])));
}

function vehiclesOnTheRoad() {
  return runningTotal(vehicles.flatMap(({ stops }) => stops.flatMap((stop, index) => [
    ...(stops[index - 1]?.place ? [] : [[stop.depart, 1]]),
    ...(stop.place || stop.arrive === null ? [] : [[stop.arrive, -1]]),
  ])));
}

function makeCurve(title, series, seek, spell = spellNumber) {
  const canvas = element("canvas"), cursor = element("div", { className: "cursor" });
  const legend = element("div", { className: "legend" }), styles = [[BLUE, 1.8, []], [RED, 1.8, [5, 3]], [PURPLE, 1.8, [1.5, 2]]];
  const lines = Object.entries(series).map(([name, points], index) => ({
    name,
    points: points.filter((point) => point[1] !== null),
    style: styles[index],
    words: legendEntry(legend, name, (pen) => stroke(pen, [[0, 7], [16, 7]], ...styles[index])),
  }));
  canvas.style.height = "150px";
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", title);
  canvas.addEventListener("click", ({ offsetX }) => seek(xToTime(offsetX, canvas.clientWidth)));
  const plot = element("div", { className: "plot" }, canvas, cursor);
  byId("curves").append(element("div", {}, element("h2", { textContent: title }), legend, plot));

  function resize() {
    const pen = penFor(canvas), width = canvas.clientWidth, bottom = 130;
    const most = lines.flatMap((line) => line.points).reduce((high, point) => Math.max(high, point[1]), 1);
    const step = most > 1 ? Math.max(roundStep(most / 4), 1) : 0.5;
    const yOf = (value) => bottom - (bottom - 8) * value / (Math.ceil(most / step) * step);
    drawTimeAxis(pen, width, 8, bottom, 142);
    for (let value = 0; value < most + step; value += step) {
      stroke(pen, [[MARGIN.left, yOf(value)], [width - MARGIN.right, yOf(value)]], FAINT);
      write(pen, value >= 1e4 ? `${value / 1e3}k` : spell(value), MARGIN.left - 6, yOf(value), "right");
    }
    for (const { points, style } of lines) {
      stroke(pen, points.flatMap(([time, value], index) => (
        [time, points[index + 1]?.[0] ?? day.ends].map((at) => [timeToX(at, width), yOf(value)])
      )), ...style);
    }
  }

  function draw(time) {
    cursor.style.left = `${timeToX(time, canvas.clientWidth)}px`;
    for (const { name, points, words } of lines) {
      const point = points[countBy(points, time) - 1];
      words.textContent = point ? `${spell(point[1])} ${name}` : name;
    }
  }
  return { resize, draw };
}

function makeCurves(seek) {
  const length = day.unit ? `Route length (${day.unit})` : "Route length";
  const open = ["pending", "committed", ...(pairs.length ? ["aboard"] : [])];
  return [
    makeCurve("Requests", Object.fromEntries(open.map((status) => [status, requestsThatAre(status)])), seek),
    makeCurve("Vehicles in use", { "on the road": vehiclesOnTheRoad() }, seek),
    makeCurve(length, { "as planned then": day.planned, "final routes, known requests only": day.final }, seek),
    makeCurve("Plan stability", { "of requests keep their vehicle": day.stability }, seek, (share) => `${Math.round(100 * share)}%`),
  ];
}
