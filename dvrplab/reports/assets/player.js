// One clock for every view, moved by the controls and the keyboard.
const SECONDS_A_DAY = 40, STEPS_A_DAY = 100;
const slider = Object.assign(byId("slider"), { min: day.opens, max: day.ends }), speed = byId("speed");
const views = [...(day.spots ? [makeMap(choose)] : []), makeGantt(choose, seek), ...makeCurves(seek), makeDetails()];
let time = day.shownFirst, chosen = {}, frame = null;

function seek(to) {
  time = Math.min(Math.max(to, day.opens), day.ends);
  slider.value = time;
  slider.setAttribute("aria-valuetext", (byId("now").textContent = spellTime(time)));
  for (const view of views) view.draw(time, chosen);
}

function choose({ request, vehicle }) {
  chosen = { request, vehicle };
  seek(time);
}

function setPlaying(plays) {
  cancelAnimationFrame(frame);
  frame = null;
  byId("play").textContent = plays ? "Pause" : "Play";
  if (!plays) return;
  if (time >= day.ends) seek(day.opens);
  let last;
  frame = requestAnimationFrame(function advance(now) {
    const seconds = Math.min(now - (last ?? now), 200) / 1000;
    last = now;
    seek(time + (day.ends - day.opens) * seconds * speed.value / SECONDS_A_DAY);
    if (time < day.ends) frame = requestAnimationFrame(advance); else setPlaying(false);
  });
}

function shiftSpeed(by) {
  speed.selectedIndex = Math.min(Math.max(speed.selectedIndex + by, 0), speed.length - 1);
}

const step = (day.ends - day.opens) / STEPS_A_DAY;
const keys = {
  " ": () => setPlaying(frame === null),
  ArrowLeft: () => seek(time - step),
  ArrowRight: () => seek(time + step),
  Home: () => seek(day.opens),
  End: () => seek(day.ends),
  "+": () => shiftSpeed(1),
  "=": () => shiftSpeed(1),
  "-": () => shiftSpeed(-1),
  v: () => choose({ vehicle: vehicles[vehicles.indexOf(chosen.vehicle) + 1] }),
  "/": () => byId("find").focus(),
  Escape: () => choose({}),
};

document.addEventListener("keydown", (event) => {
  const action = keys[event.key === "V" ? "v" : event.key];
  const isOwnKey = event.target.matches("#find, select") || (event.key === " " && event.target.matches("button"));
  if (event.key === "Escape") event.target.blur();
  else if (!action || isOwnKey || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});
byId("play").addEventListener("click", keys[" "]);
slider.addEventListener("input", () => seek(slider.valueAsNumber));
byId("find").addEventListener("input", ({ target: { value } }) => {
  const wanted = value.trim(), others = wanted ? requests.slice(1) : [];
  choose({ request: others.find((r) => r.id === wanted) ?? others.find((r) => r.id.includes(wanted)) });
});

function layOut() {
  for (const view of views) view.resize();
  seek(time);
}
window.addEventListener("resize", layOut);
layOut();
