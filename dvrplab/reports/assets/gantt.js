// A row for each vehicle that drove: what it does, on the page's clock.
function makeGantt(choose, seek) {
  const canvas = byId("gantt"), cursor = element("div", { className: "cursor" });
  const colours = { driving: BLUE, "picking up": PURPLE, unloading: ORANGE, waiting: "#cfd6dd", "broken down": INK, loading: GREEN, queueing: RED, "on a break": PINK };
  const rows = vehicles.filter((vehicle) => vehicle.stops.length);
  const top = 20, rowHeight = Math.max(Math.min(300 / rows.length, pairs.length ? 40 : 26), rows.length > 1000 ? 2 : 11);
  const barTop = pairs.length ? 0.5 : 0.15; // the links of pairs take the room above
  let painted = {};
  canvas.after(cursor);
  canvas.style.height = `${top + rowHeight * Math.max(rows.length, 1) + 2}px`;
  for (const [name, colour] of Object.entries(colours)) {
    if (name === "broken down" && !rows.some((vehicle) => vehicle.breakdown)) continue;
    if (name === "picking up" && !day.pickups) continue;
    if (Object.values(PAUSES).includes(name) && !rows.some(({ pauses }) => pauses.some(({ activity }) => activity === name))) continue;
    legendEntry(byId("gantt-legend"), name, (pen) => stroke(pen, [[1, 7], [15, 7]], colour, 9));
  }
  if (pairs.length) legendEntry(byId("gantt-legend"), "pair aboard", (pen) => link(pen, [0, 11], [16, 11], 6, PURPLE, 1));
  if (!day.spots) listTypes(byId("gantt-legend"));
  if (day.cutOff < day.closes) legendEntry(byId("gantt-legend"), "cut-off", (pen) => stroke(pen, [[8, 0], [8, 14]], QUIET, 1, [4, 3]));
  if (day.forkedAt !== null) legendEntry(byId("gantt-legend"), "fork", (pen) => stroke(pen, [[8, 0], [8, 14]], PINK, 2));

  function* spans({ stops, pauses, breakdown, due }) {
    for (const [index, stop] of stops.entries()) {
      yield ["driving", stop.depart, stop.arrive ?? due];
      if (!stop.place || stop.arrive === null) continue;
      yield ["waiting", stop.arrive, stops[index + 1]?.depart ?? stop.finish ?? stop.arrive];
      if (stop.start !== null) yield [workAt(stop.place), stop.start, stop.finish ?? due];
    }
    for (const { activity, start, end } of pauses) yield [activity, start, end];
    if (breakdown) yield ["broken down", breakdown[0], breakdown[1] ?? day.ends];
  }

  // From each pickup to its delivery; or, for one that is never made, to the end of the day.
  function paintLinks(pen, vehicle, y, width, chosenPair) {
    for (const { place, start, finish } of vehicle.stops) {
      const { pair, isPickup } = requests[place];
      if (!pair || !isPickup || start === null || finish === null) continue;
      const made = pair.delivery.stop, isChosen = pair === chosenPair, level = y + barTop * rowHeight;
      const [from, to] = [start, made?.start ?? day.ends].map((time) => [timeToX(time, width), level]);
      link(pen, from, to, Math.min(0.45 * rowHeight, 3 + (to[0] - from[0]) / 2), isChosen ? INK : made ? PURPLE : RED, isChosen ? 2.5 : 0.7);
    }
  }

  function paint(subject) {
    const chosen = subject.vehicle;
    const pen = penFor(canvas), width = canvas.clientWidth;
    drawTimeAxis(pen, width, top - 3, canvas.clientHeight, 8);
    for (const [index, vehicle] of rows.entries()) {
      const y = top + index * rowHeight, isChosen = vehicle === chosen;
      pen.globalAlpha = !chosen || isChosen ? 1 : 0.35;
      if (rowHeight > 10) write(pen, vehicle.number, MARGIN.left - 8, y + rowHeight / 2, "right", INK);
      if (day.spots && vehicle.number < 100) stroke(pen, [13, 22].map((x) => [x, y + rowHeight / 2]), routeColours.get(vehicle), 3);
      if (day.types.length > 1) disc(pen, 6, y + rowHeight / 2, Math.min(rowHeight / 2.5, 5), colourOf(vehicle.type));
      for (const [name, begins, ends] of spans(vehicle)) {
        const x = timeToX(begins, width);
        Object.assign(pen, { fillStyle: colours[name] }).fillRect(x, y + barTop * rowHeight, timeToX(ends, width) - x, (0.85 - barTop) * rowHeight);
      }
      paintLinks(pen, vehicle, y, width, subject.request?.pair);
    }
    pen.globalAlpha = 1;
    painted = subject;
  }

  canvas.addEventListener("click", ({ offsetX, offsetY }) => {
    if (offsetX >= MARGIN.left) seek(xToTime(offsetX, canvas.clientWidth));
    choose({ vehicle: rows[Math.floor((offsetY - top) / rowHeight)] });
  });
  return {
    resize: () => paint(painted),
    draw(time, chosen) {
      if (chosen.vehicle !== painted.vehicle || chosen.request?.pair !== painted.request?.pair) paint(chosen);
      cursor.style.left = `${timeToX(time, canvas.clientWidth)}px`;
    },
  };
}
