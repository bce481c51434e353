// The map: requests by status, driven and planned routes, and the vehicles.
function makeMap(choose) {
  const canvas = byId("map"), legend = byId("map-legend"), counts = {};
  const radius = Math.max(1.6, Math.min(4.5, 50 / Math.sqrt(requests.length)));
  const occurring = new Set(["unknown", ...requests.flatMap((r) => r.changes.map((change) => day.statuses[change[1]]))]);
  for (const status of day.statuses.filter((name) => occurring.has(name))) {
    counts[status] = legendEntry(legend, status, (pen) => mark(pen, status, 8, 7, 4));
  }
  if (day.pickups) legendEntry(legend, "pickup", (pen) => markPickup(pen, QUIET, 8, 7, 4));
  if (pairs.length) legendEntry(legend, "open pair", (pen) => link(pen, [0, 11], [16, 11], 6, PURPLE, 1.6));
  legendEntry(legend, "driven", (pen) => stroke(pen, [[0, 7], [16, 7]], QUIET, 1.6));
  legendEntry(legend, "planned", (pen) => stroke(pen, [[0, 7], [16, 7]], QUIET, 1.2, [4, 3]));
  listTypes(legend);
  let points = [], targets = [], pointOf, backdrop, pixelsAKm;
  const courses = new Map(), isOpen = (status) => ["pending", "committed", "aboard"].includes(status);
  // A way round by the streets may lead beyond all places.
  const shown = [...day.spots, ...(day.streets ? vehicles : []).flatMap((vehicle) => {
    const trail = trailOf(vehicle, vehicle.stops.map((stop) => stop.place));
    return trail.slice(1).flatMap((spot, index) => courseOf(vehicle.type, trail[index], spot));
  })];

  function resize() {
    const { clientWidth: width, clientHeight: height } = canvas;
    const [xs, ys] = [0, 1].map((axis) => shown.reduce(
      ([low, high], spot) => [Math.min(low, spot[axis]), Math.max(high, spot[axis])], [0, 0]));
    const scale = Math.min((width - 32) / (xs[1] - xs[0] || 1), (height - 32) / (ys[1] - ys[0] || 1));
    pointOf = ([x, y]) => [width / 2 + scale * (x - (xs[0] + xs[1]) / 2), height / 2 - scale * (y - (ys[0] + ys[1]) / 2)];
    points = day.spots.map(pointOf);
    pixelsAKm = day.km && scale / day.km;
    backdrop = day.streets && width * height > 0 && streetPicture(width, height, pointOf);
    courses.clear();
  }

  // The points along a trail of spots.
  function lineOf(type, trail) {
    if (!day.streets || trail.length < 2) return trail.map((spot) => points[spot]);
    return trail.slice(1).flatMap((to, index) => {
      const key = `${type.profile} ${trail[index]} ${to}`;
      if (!courses.has(key)) courses.set(key, courseOf(type, trail[index], to).map(pointOf));
      return courses.get(key);
    });
  }

  function drawRoutes(pen, vehicle, time, followed) {
    const now = vehicleAt(vehicle, time), isFollowed = vehicle.number === followed;
    const made = vehicle.stops.slice(0, now.made).map((stop) => stop.place);
    const trail = trailOf(vehicle, [...made, ...now.ahead, ...((now.ahead.at(-1) ?? made.at(-1)) ? [0] : [])]);
    const [behind, onward] = splitAt(lineOf(vehicle.type, trail.slice(Math.max(now.made - 1, 0), now.made + 1)), now.share);
    const [driven, ahead] = [trail.slice(0, now.made), trail.slice(now.made)].map((part) => part.length > 1 ? lineOf(vehicle.type, part) : []);
    const width = (isFollowed ? 2 : 1) * (vehicles.length > 40 ? 0.6 : 1.2);
    const strength = isFollowed ? 1 : followed ? 0.18 : 0.85;
    pen.globalAlpha = pairs.length && !isFollowed ? strength / 4 : strength; // what couriers drove would hide the open pairs
    stroke(pen, [...driven, ...behind], routeColours.get(vehicle), 1.5 * width);
    pen.globalAlpha = strength;
    stroke(pen, [...onward, ...ahead], routeColours.get(vehicle), width, [4, 3]);
    pen.globalAlpha = 1;
    return { vehicle, point: onward[0], activity: now.activity, isShown: now.isOut || ["driving", "broken down"].includes(now.activity) };
  }

  function drawVehicle(pen, { vehicle, point: [x, y], activity }) {
    const isSmall = vehicles.length > 40;
    if (activity === "on a break") disc(pen, x, y, isSmall ? 7 : 13, PINK);
    disc(pen, x, y, isSmall ? 4 : 9, activity === "broken down" ? RED : colourOf(vehicle.type));
    Object.assign(pen, { strokeStyle: isSmall ? "#fff" : routeColours.get(vehicle), lineWidth: isSmall ? 1.5 : 2.5 }).stroke();
    if (!isSmall) write(pen, vehicle.number, x, y + 0.5, "center", "#fff");
  }

  function drawDepot(pen, { name, spot }, all) {
    const [x, y] = points[spot];
    pen.beginPath();
    [[-8, 8], [-8, -2], [0, -10], [8, -2], [8, 8], [-8, 8]].forEach(([a, b]) => pen.lineTo(x + a, y + b));
    Object.assign(pen, { fillStyle: "#fff", strokeStyle: INK, lineWidth: 2 }).fill();
    pen.stroke();
    const atDocks = ["loading", "queueing"].flatMap((doing) => {
      const count = all.filter(({ vehicle, activity }) => activity === doing && vehicle.type.depot === name).length;
      return count ? [`${count} ${doing}`] : [];
    });
    const label = [...(day.depots.length > 1 ? [name] : []), ...atDocks].join(" · "), isLeft = x < canvas.clientWidth / 2;
    const at = x + (isLeft ? 13 : -13), align = isLeft ? "left" : "right";
    Object.assign(pen, { textAlign: align, strokeStyle: "#fff", lineWidth: 4 }).strokeText(label, at, y);
    write(pen, label, at, y, align, INK);
  }

  // A pair that is over, or still unknown, is linked only while it is chosen.
  function drawLink(pen, pair, time, chosen) {
    const { status } = requestAt(pair.pickup, time), isChosen = pair === chosen.request?.pair;
    if (!isChosen && !isOpen(status)) return;
    const [from, to] = [points[pair.pickup.place], points[pair.delivery.place]];
    const width = (isChosen ? 2 : 1) * (pairs.length > 1000 ? 0.7 : 1.6);
    link(pen, from, to, Math.hypot(to[0] - from[0], to[1] - from[1]) / 8, STATUS_COLOURS[status], width, status === "pending" ? [2, 3] : []);
  }

  function drawStop(pen, request, status) {
    if (!request.isPickup) mark(pen, status, ...points[request.place], radius);
    else markPickup(pen, STATUS_COLOURS[status], ...points[request.place], radius);
  }

  function drawScale(pen) {
    const km = roundStep(40 / pixelsAKm), [x, y] = [4 + km * pixelsAKm, canvas.clientHeight - 5];
    stroke(pen, [[4, y - 4], [4, y], [x, y], [x, y - 4]], QUIET);
    write(pen, km < 1 ? `${spellNumber(1000 * km)} m` : `${spellNumber(km)} km`, x + 5, y - 2, "left");
  }

  function draw(time, chosen) {
    const pen = penFor(canvas), tally = {};
    if (backdrop) pen.drawImage(backdrop, 0, 0, canvas.clientWidth, canvas.clientHeight);
    if (pixelsAKm > 0) drawScale(pen);
    const followed = chosen.vehicle?.number ?? (chosen.request && requestAt(chosen.request, time).vehicle);
    const all = vehicles.map((v) => drawRoutes(pen, v, time, followed)), out = all.filter((v) => v.isShown);
    const onTop = []; // many pairs may share a place, and the open ones must show
    for (const request of requests.slice(1)) {
      const { status } = requestAt(request, time);
      if (!request.pair || request.isPickup) tally[status] = (tally[status] ?? 0) + 1;
      if (request.pair && isOpen(status)) onTop.push([request, status]); else drawStop(pen, request, status);
    }
    for (const pair of pairs) drawLink(pen, pair, time, chosen);
    for (const [request, status] of onTop) drawStop(pen, request, status);
    day.depots.forEach((depot) => drawDepot(pen, depot, all));
    out.forEach((target) => drawVehicle(pen, target));
    for (const { place } of chosen.request ? Object.values(chosen.request.pair ?? [chosen.request]) : []) {
      pen.beginPath();
      pen.arc(...points[place], 12, 0, 7);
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
