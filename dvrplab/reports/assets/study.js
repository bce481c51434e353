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

// Hides each label that would cover another, or the axis. The recommendation's is drawn last, and stays.
function thinLabels(element) {
  const left = element.querySelector(".nsewdrag")?.getBoundingClientRect().left;
  const kept = [];
  for (const label of [...element.querySelectorAll(".textpoint")].reverse()) {
    const box = label.getBoundingClientRect();
    const covers = (other) =>
      box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom;
    const isShown = !kept.length || (box.left >= left && !kept.some(covers));
    label.style.visibility = isShown ? "" : "hidden";
    if (isShown) kept.push(box);
  }
}

document.querySelectorAll(".chart").forEach((element, index) => {
  const { data, layout } = charts[index];
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["resetScale2d", "toImage"]] };
  Plotly.newPlot(element, data, { template, height: 330, ...layout }, config).then(thinLabels);
  element.on("plotly_afterplot", () => thinLabels(element));
  element.on("plotly_click", ({ points: [point] }) => {
    const setting = point.customdata ?? point.data.meta;
    if (setting !== undefined) choose(setting);
  });
});
