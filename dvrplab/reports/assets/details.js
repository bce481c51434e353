// The request or vehicle that was picked. Ids reach the page as text nodes alone.
function requestStory(request) {
  const story = request.changes.map(([time, code, vehicle], index) => {
    const status = day.statuses[code], [, earlierCode, earlier] = request.changes[index - 1] ?? [];
    if (status === "rejected") return [time, `Rejected: ${request.reason}`];
    if (status === "cancelled") return [time, "Cancelled by the customer"];
    if (status !== "pending") return [time, `${status === "served" ? "Served by" : "Committed to"} vehicle ${vehicle}`];
    if (!index) return [time, "Released"];
    if (day.statuses[earlierCode] === "committed") return [time, `Handed back, since vehicle ${earlier} broke down`];
    return [time, vehicle ? `${earlier ? "Moved to" : "Planned for"} vehicle ${vehicle}` : "Left without a vehicle"];
  });
  if (request.stop) {
    const late = request.stop.start - (request.latest ?? Infinity);
    const lateness = late > 0.01 ? `, ${spellNumber(late)}${day.clock ? " min" : ""} late` : "";
    story.splice(story.length - (request.stop.finish !== null), 0, [request.stop.start, `Unloading starts${lateness}`]);
  }
  return story;
}

function vehicleStory(vehicle) {
  const { stops, pauses, breakdown } = vehicle, atEnd = comesHome(vehicle) ? "Back at the depot" : "Ends its route";
  const story = stops.filter((stop) => stop.arrive !== null).map(({ place, arrive, start }) => [
    arrive, place ? `${start === null ? "Reaches, but does not serve," : "Arrives at"} ${requests[place].id}` : atEnd,
  ]);
  if (stops.length) story.unshift([stops[0].depart, "Leaves the depot"]);
  for (const { activity, start, end } of pauses) story.push([start, `Is ${activity} until ${spellTime(end)}`]);
  if (breakdown) story.push([breakdown[0], breakdown[1] === null ? "Breaks down for the day" : `Breaks down until ${spellTime(breakdown[1])}`]);
  return story.sort((a, b) => a[0] - b[0]);
}

function requestNow(request, time) {
  const { status, vehicle } = requestAt(request, time), { earliest, latest } = request;
  const window = (earliest === null ? "" : ` from ${spellTime(earliest)}`) + (latest === null ? "" : ` until ${spellTime(latest)}`);
  return `Now ${status}${vehicle ? `, vehicle ${vehicle}` : ""}. Size ${spellNumber(request.size)}.${window && ` Window${window}.`}`;
}

function vehicleNow(vehicle, time) {
  const { activity, ahead, made } = vehicleAt(vehicle, time);
  const load = vehicle.stops.slice(0, made).filter((stop) => (stop.finish ?? Infinity) <= time)
    .reduce((sum, stop) => (stop.place ? sum + requests[stop.place].size : 0), 0);
  const capacity = vehicle.type.capacity === null ? "" : ` of ${spellNumber(vehicle.type.capacity)}`;
  const type = day.types.length > 1 ? `Type: ${vehicle.type.name}. ` : "", depot = day.depots.length > 1 ? `Depot: ${vehicle.type.depot}. ` : "";
  const plan = ahead.length ? ` Next: ${ahead.map((place) => requests[place].id).join(", ")}.` : "";
  return `${type}${depot}Now ${activity}. Capacity used: ${spellNumber(load)}${capacity}.${plan}`;
}

function makeDetails() {
  const now = element("p");
  let shown, lines = [];

  function draw(time, chosen) {
    const { request, vehicle } = chosen;
    if (chosen !== shown) {
      const story = request ? requestStory(request) : vehicle ? vehicleStory(vehicle) : [];
      lines = story.map(([at, text]) => [at, element("p", {}, element("time", {}, spellTime(at)), text)]);
      byId("subject").textContent = request ? `Request ${request.id}` : vehicle ? `Vehicle ${vehicle.number}` : "Details";
      byId("details").replaceChildren(now, ...lines.map((line) => line[1]));
      shown = chosen;
    }
    now.textContent = request ? requestNow(request, time) : vehicle ? vehicleNow(vehicle, time)
      : "Click a request or a vehicle to follow it through the day.";
    for (const [at, line] of lines) line.className = at > time ? "ahead" : "";
  }
  return { resize() {}, draw };
}
