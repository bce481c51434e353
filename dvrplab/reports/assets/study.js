"use strict";
const charts = JSON.parse(document.getElementById("data").textContent);
const axis = { automargin: true, gridcolor: "#e8ebef", zeroline: false };
const template = {
  layout: {
    font: { family: "system-ui, sans-serif", size: 12, color: "#1d2733" },
    title: { font: { size: 13 } },
    legend: { orientation: "h", yanchor: "bottom", y: 1.02 },
    margin: { t: 20, r: 30, b: 50, l: 60 },
    xaxis: axis,
    yaxis: axis,
  },
};
document.querySelectorAll(".chart").forEach((element, index) => {
  const { data, layout } = charts[index];
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["resetScale2d", "toImage"]] };
  Plotly.newPlot(element, data, { template, height: 330, ...layout }, config);
});
