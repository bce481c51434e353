// The request or vehicle that was picked. Ids reach the page as text nodes alone.
function requestStory(request) {
  const story = request.changes.map(([time, code, vehicle], index) => {
    const status = day.statuses[code], [, earlierCode, earlier] = request.changes[index - 1] ?? [];
    if (status === "rejected") return [time, `Rejected: ${request.reason}`];
    if (status === "cancelled") return [time, "Cancelled by the customer"];
    if (status === "aboard") return [time, `Picked up by vehicle ${vehicle}`];
    if (status === "served" && request.pair) return [time, `Delivered by vehicle ${vehicle}`];
    if (status !== "pending") return [time, `${status === "served" ? "Served by" : "Committed to"} vehicle ${vehicle}`];
    if (!index) return [time, "Released"];
    if (day.statuses[earlierCode] === "committed") return [time, `Handed back, since vehicle ${earlier} broke down`];
    return [time, vehicle ? `${earlier ? "Moved to" : "Planned for"} vehicle ${vehicle}` : "Left without a vehicle"];
  });
  for (const { stop, latest, isPickup, cancelledAt } of Object.values(request.pair ?? [request])) {
    if (typeof cancelledAt === "number") story.push([cancelledAt, "Cancelled too late, so the delivery is made"]);
    if (!stop) continue;
    const late = stop.start - (latest ?? Infinity);
    const lateness = late > 0.01 ? `, ${spellNumber(late)}${day.clock ? " min" : ""} late` : "";
    const ends = story.findIndex(([, text]) => text.startsWith(isPickup && request.pair ? "Picked up" : request.pair ? "Delivered" : "Served"));
    story.splice(ends < 0 ? story.length : ends, 0, [stop.start, `${isPickup ? "The pickup" : "Unloading"} starts${lateness}`]);
  }
  return story.sort((a, b) => a[0] - b[0]);
}

function vehicleStory(vehicle) {
  const { stops, pauses, breakdown } = vehicle, atEnd = comesHome(vehicle) ? "Back at the depot" : "Ends its route";
  const story = stops.filter((stop) => stop.arrive !== null).map(({ place, arrive, start, isRelocation }) => [
    arrive, place ? `${isRelocation ? "Waits at the place of" : start === null ? "Reaches, but does not serve," : "Arrives at"} ${nameOf(requests[place])}` : atEnd,
  ]);
  if (stops.length) story.unshift([stops[0].depart, "Leaves the depot"]);
  for (const { activity, start, end } of pauses) story.push([start, `Is ${activity} until ${spellTime(end)}`]);
  if (breakdown) story.push([breakdown[0], breakdown[1] === null ? "Breaks down for the day" : `Breaks down until ${spellTime(breakdown[1])}`]);
  return story.sort((a, b) => a[0] - b[0]);
}

function requestNow(request, time) {
  const { status, vehicle } = requestAt(request, time);
  const windows = Object.values(request.pair ?? [request]).map(({ earliest, latest, isPickup, pair }) => {
    const window = (earliest === null ? "" : ` from ${spellTime(earliest)}`) + (latest === null ? "" : ` until ${spellTime(latest)}`);
    return window && ` ${isPickup ? "Pickup" : pair ? "Delivery" : "Window"}${window}.`;
  });
  const kind = request.pair ? "A pair. " : request.isPickup ? "A collection. " : "";
  return `${kind}Now ${status}${vehicle ? `, vehicle ${vehicle}` : ""}. Size ${spellNumber(request.size)}.${windows.join("")}`;
}

// On a day with pickups: what has been picked up on this trip and is still there, and what it brought from the depot.
function aboardAt({ stops }, made, time) {
  const first = stops.slice(0, made).findLastIndex((stop) => !stop.place && (stop.arrive ?? Infinity) <= time) + 1;
  const last = stops.findIndex((stop, index) => index >= first && !stop.place);
  const isDone = (stop) => (stop?.finish ?? Infinity) <= time;
  return (made > first ? stops.slice(first, last < 0 ? undefined : last) : []).filter((stop) => {
    const { pair, isPickup } = requests[stop.place];
    return isPickup ? isDone(stop) && !isDone(pair?.delivery.stop) : !pair && stop.start !== null && !isDone(stop);
  }).map((stop) => requests[stop.place]);
}

function vehicleNow(vehicle, time) {
  const { activity, ahead, made } = vehicleAt(vehicle, time);
  const aboard = day.pickups && aboardAt(vehicle, made, time), carried = aboard?.filter(({ isPickup }) => isPickup) ?? [];
  const load = aboard?.reduce((sum, { size }) => sum + size, 0) ?? vehicle.stops.slice(0, made)
    .filter((stop) => (stop.finish ?? Infinity) <= time).reduce((sum, stop) => (stop.place ? sum + requests[stop.place].size : 0), 0);
  const cargo = carried.length ? ` Picked up and aboard: ${carried.map(({ id }) => id).join(", ")}.` : "";
  const capacity = vehicle.type.capacity === null ? "" : ` of ${spellNumber(vehicle.type.capacity)}`;
  const type = day.types.length > 1 ? `Type: ${vehicle.type.name}. ` : "", depot = day.depots.length > 1 ? `Depot: ${vehicle.type.depot}. ` : "";
  const plan = ahead.length ? ` Next: ${ahead.map((place) => nameOf(requests[place])).join(", ")}.` : "";
  return `${type}${depot}Now ${activity}. Capacity used: ${spellNumber(load)}${capacity}.${cargo}${plan}`;
}

function makeDetails() {
  const now = element("p");
  let shown, lines = [];

  function draw(time, chosen) {
    const { request, vehicle } = chosen;
    if (chosen !== shown) {
      const story = request ? requestStory(request.pair?.pickup ?? request) : vehicle ? vehicleStory(vehicle) : [];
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
