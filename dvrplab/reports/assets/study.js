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

document.querySelectorAll(".chart").forEach((element, index) => {
  const { data, layout } = charts[index];
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["resetScale2d", "toImage"]] };
  Plotly.newPlot(element, data, { template, height: 330, ...layout }, config);
  element.on("plotly_click", ({ points: [point] }) => {
    const setting = point.customdata ?? point.data.meta;
    if (setting !== undefined) choose(setting);
  });
});
