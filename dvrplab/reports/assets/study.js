"use strict";
const charts = JSON.parse(document.getElementById("data").textContent);
const axis = { automargin: true, gridcolor: "#e8ebef", zeroline: false };
const template = {
  layout: {
    font: { family: "system-ui, sans-serif", size: 12, color: "#1d2733" },
    hovermode: "closest",
    title: { font: { size: 13 } },
    legend: { orientation: "h", yanchor: "bottom", y: 1.02 },
    margin: { t: 20, r: 30, b: 50, l: 60 },
    xaxis: axis,
    yaxis: axis,
  },
};

// Shows a setting's row of the table of days, wherever the reader is on the page.
function choose(setting) {
  const table = document.getElementById("days");
  const panel = document.getElementById("chosen");
  const [name, ...days] = table.tBodies[0].rows[setting].cells;
  const made = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  const close = made("button", "Close");
  close.onclick = () => (panel.hidden = true);
  panel.replaceChildren(close, made("h2", name.textContent));
  days.forEach((day, index) => {
    const line = made("p", days.length > 1 ? `${table.rows[0].cells[index + 1].textContent}: ` : "");
    line.append(...day.cloneNode(true).childNodes);
    panel.append(line);
  });
  panel.hidden = false;
}

// Moves each label to a free spot beside its point, or hides it. The recommendation's is drawn last, and chooses first.
function placeLabels(element) {
  const frame = element.querySelector(".nsewdrag")?.getBoundingClientRect();
  const [taken, rules] = [".scatterlayer .point", ".shapelayer path"].map(
    (parts) => [...element.querySelectorAll(parts)].map((part) => part.getBoundingClientRect()));
  const meet = (a, b) => a.left < b.right + 2 && b.left < a.right + 2 && a.top < b.bottom && b.top < a.bottom;
  const isFree = (box) => box.left >= frame.left && box.right <= frame.right + 25 && box.top >= frame.top - 12
    && box.bottom <= frame.bottom && !taken.some((other) => meet(box, other));
  for (const [index, label] of [...element.querySelectorAll(".scatterlayer .textpoint text")].reverse().entries()) {
    label.removeAttribute("transform");
    const drawn = label.getBoundingClientRect(), { width, height } = drawn;
    const [x, y] = [drawn.left + width / 2, drawn.top + height / 2]; // Plotly has centred it on its point
    const spots = [7, 11, 16].flatMap((gap) => [y - gap - height, y + gap, y - height / 2].flatMap(
      (top) => [x - gap - width, x + gap].map((left) => new DOMRect(left, top, width, height))));
    const free = spots.filter(isFree);
    const spot = free.find((box) => !rules.some((rule) => meet(box, rule))) ?? free[0] ?? (index ? null : spots[0]);
    label.style.visibility = spot ? "" : "hidden";
    if (!spot) continue;
    label.setAttribute("transform", `translate(${spot.left - drawn.left} ${spot.top - drawn.top})`);
    taken.push(spot);
  }
}

document.querySelectorAll(".chart").forEach((element, index) => {
  const { data, layout } = charts[index];
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["resetScale2d", "toImage"]] };
  Plotly.newPlot(element, data, { template, height: 330, ...layout }, config).then(placeLabels);
  element.on("plotly_afterplot", () => placeLabels(element));
  element.on("plotly_click", ({ points: [point] }) => {
    const setting = point.customdata ?? point.data.meta;
    if (setting !== undefined) choose(setting);
  });
});
