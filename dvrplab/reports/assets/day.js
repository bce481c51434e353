// The day, and what is where at a given time.
const day = JSON.parse(document.getElementById("data").textContent);
const requests = day.requests.map(([id, size, earliest, latest, reason, changes], place) => (
  { place, id, size, earliest, latest, reason, changes }
));
// `requests` has an entry for each stop. Both of a pair have its `pair` and its changes, and `orders` has its pickup alone.
for (const [place, partner, cancelledAt] of day.pickups ?? []) {
  const pickup = Object.assign(requests[place], { isPickup: true, cancelledAt }), delivery = requests[partner];
  if (partner) Object.assign(delivery, { changes: pickup.changes, pair: (pickup.pair = { pickup, delivery }) });
}
const orders = requests.slice(1).filter((request) => !request.pair || request.isPickup);
const pairs = orders.flatMap(({ pair }) => pair ?? []);
const PAUSES = { queue: "queueing", load: "loading", break: "on a break" };
const vehicles = day.vehicles.map((vehicle) => ({
  ...vehicle,
  type: day.types[vehicle.type],
  pauses: vehicle.pauses.map(([kind, start, end]) => ({ activity: PAUSES[kind], start, end })),
  stops: vehicle.stops.map(([place, depart, arrive, start, finish, isRelocation]) => ({ place, depart, arrive, start, finish, isRelocation })),
}));
for (const vehicle of vehicles) {
  for (const stop of vehicle.stops) if (stop.start !== null) requests[stop.place].stop = stop;
}

// How many of the items, which are in order of time, have happened by `time`.
function countBy(items, time, timeOf = (item) => item[0]) {
  let low = 0, high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= time) low = middle + 1; else high = middle;
  }
  return low;
}

function requestAt(request, time) {
  const [, code, vehicle] = request.changes[countBy(request.changes, time) - 1] ?? [0, 0, 0];
  return { status: day.statuses[code], vehicle };
}

const workAt = (place) => (requests[place].isPickup ? "picking up" : "unloading");
const nameOf = ({ id, pair, isPickup }) => (isPickup ? `${id} (pickup)` : pair ? `${id} (delivery)` : id);
const comesHome = ({ type }) => type.end === type.home;

// The spots along a vehicle's way through these places, from its depot. An open route ends where it is.
function trailOf({ type }, places) {
  const trail = [type.home];
  for (const place of places) trail.push(place || (type.end ?? trail.at(-1)));
  return trail;
}

// `made` counts the stops set off for, and `share` is how far along the last leg the vehicle is.
function vehicleAt(vehicle, time) {
  const made = countBy(vehicle.stops, time, (stop) => stop.depart);
  const stop = vehicle.stops[made - 1], plan = vehicle.plans[countBy(vehicle.plans, time) - 1];
  const ahead = plan ? plan[2].slice(Math.max(made - plan[1], 0)) : [];
  const [brokeAt, until] = vehicle.breakdown ?? [Infinity];
  let activity = stop?.place ? "waiting" : "at the depot", share = 1;
  if (stop && time < (stop.arrive ?? Infinity)) {
    activity = "driving";
    share = Math.min((time - stop.depart) / ((stop.arrive ?? vehicle.due) - stop.depart || 1), 1);
  } else if (stop?.place && time >= (stop.start ?? Infinity) && time < (stop.finish ?? Infinity)) {
    activity = workAt(stop.place);
  }
  const isOver = stop && !stop.place && activity !== "driving" && !comesHome(vehicle);
  if (isOver) activity = "done for the day";
  activity = vehicle.pauses.find(({ start, end }) => time >= start && time < end)?.activity ?? activity;
  if (time >= brokeAt && time < (until ?? Infinity)) activity = "broken down";
  return { made, ahead, activity, share, isOut: Boolean(stop?.place) };
}

function spellTime(time) {
  if (!day.clock) return String(+time.toFixed(day.closes - day.opens < 100 ? 2 : 1));
  const minutes = Math.round(time), two = (number) => String(number).padStart(2, "0");
  return `${two(Math.floor(minutes / 60))}:${two(minutes % 60)}`;
}

const spellNumber = (number) => number.toLocaleString("en", { maximumFractionDigits: Math.abs(number) < 10 ? 2 : 0 });
