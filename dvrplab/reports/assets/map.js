// The map: requests by status, driven and planned routes, and the vehicles.
function makeMap(choose) {
  const canvas = byId("map"), legend = byId("map-legend"), counts = {};
  const radius = Math.max(1.6, Math.min(4.5, 50 / Math.sqrt(requests.length)));
  const occurring = new Set(["unknown", ...requests.flatMap((r) => r.changes.map((change) => day.statuses[change[1]]))]);
  for (const status of day.statuses.filter((name) => occurring.has(name))) {
    counts[status] = legendEntry(legend, status, (pen) => mark(pen, status, 8, 7, 4));
  }
  legendEntry(legend, "driven", (pen) => stroke(pen, [[0, 7], [16, 7]], QUIET, 1.6));
  legendEntry(legend, "planned", (pen) => stroke(pen, [[0, 7], [16, 7]], BLUE, 1.2, [4, 3]));
  let points = [], targets = [];

  function resize() {
    const { clientWidth: width, clientHeight: height } = canvas;
    const [xs, ys] = [0, 1].map((axis) => day.spots.reduce(
      ([low, high], spot) => [Math.min(low, spot[axis]), Math.max(high, spot[axis])], [0, 0]));
    const scale = Math.min((width - 32) / (xs[1] - xs[0] || 1), (height - 32) / (ys[1] - ys[0] || 1));
    points = day.spots.map(([x, y]) => [
      width / 2 + scale * (x - (xs[0] + xs[1]) / 2), height / 2 - scale * (y - (ys[0] + ys[1]) / 2),
    ]);
  }

  function drawRoutes(pen, vehicle, time, followed) {
    const now = vehicleAt(vehicle, time), isFollowed = vehicle.number === followed;
    const here = [0, 1].map((axis) => points[now.from][axis] * (1 - now.share) + points[now.to][axis] * now.share);
    const driven = vehicle.stops.slice(0, Math.max(now.made - 1, 0)).map((stop) => points[stop.place]);
    const width = (isFollowed ? 2 : 1) * (vehicles.length > 40 ? 0.6 : 1.2);
    pen.globalAlpha = isFollowed ? 1 : followed ? 0.18 : 0.7;
    stroke(pen, [points[0], ...driven, here], QUIET, 1.2 * width);
    stroke(pen, [here, ...[now.to, ...now.ahead, 0].map((place) => points[place])], BLUE, width, [4, 3]);
    pen.globalAlpha = 1;
    return { vehicle, point: here, activity: now.activity };
  }

  function drawVehicle(pen, { vehicle, point: [x, y], activity }) {
    const isSmall = vehicles.length > 40;
    pen.beginPath();
    pen.arc(x, y, isSmall ? 4 : 9, 0, 7);
    Object.assign(pen, { fillStyle: activity === "broken down" ? RED : INK, strokeStyle: "#fff", lineWidth: 1.5 }).fill();
    pen.stroke();
    if (!isSmall) write(pen, vehicle.number, x, y + 0.5, "center", "#fff");
  }

  function draw(time, chosen) {
    const pen = penFor(canvas), tally = {};
    const followed = chosen.vehicle?.number ?? (chosen.request && requestAt(chosen.request, time).vehicle);
    const out = vehicles.map((v) => drawRoutes(pen, v, time, followed)).filter((v) => v.activity !== "at the depot");
    for (const request of requests.slice(1)) {
      const { status } = requestAt(request, time);
      tally[status] = (tally[status] ?? 0) + 1;
      mark(pen, status, ...points[request.place], radius);
    }
    const [x, y] = points[0];
    pen.beginPath();
    [[-8, 8], [-8, -2], [0, -10], [8, -2], [8, 8], [-8, 8]].forEach(([a, b]) => pen.lineTo(x + a, y + b));
    Object.assign(pen, { fillStyle: "#fff", strokeStyle: INK, lineWidth: 2 }).fill();
    pen.stroke();
    out.forEach((target) => drawVehicle(pen, target));
    if (chosen.request) {
      pen.beginPath();
      pen.arc(...points[chosen.request.place], 12, 0, 7);
      Object.assign(pen, { strokeStyle: INK, lineWidth: 2 }).stroke();
    }
    for (const status in counts) counts[status].textContent = `${tally[status] ?? 0} ${status}`;
    targets = out;
  }

  canvas.addEventListener("click", ({ offsetX, offsetY }) => {
    let best = {}, least = 16;
    for (const target of [...targets, ...requests.slice(1).map((request) => ({ request, point: points[request.place] }))]) {
      const apart = Math.hypot(target.point[0] - offsetX, target.point[1] - offsetY);
      if (apart < least) [best, least] = [target, apart];
    }
    choose(best);
  });
  return { resize, draw };
}
