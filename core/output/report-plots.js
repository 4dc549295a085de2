// Plots, drawn by Plotly. Text from the case enters the page only as text, never as markup.
"use strict";

const palette = ["#1f66a8", "#d9730d", "#2b8a57", "#c62f2f", "#7a52b3", "#8a5a44", "#d158a0", "#0f9bab", "#9a9a12", "#34495e"];
const colourOf = (index) => (index < 0 ? "#5d6875" : palette[index % palette.length]);
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function add(parent, tag, text = "", className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  if (className !== "") element.className = className;
  return element;
}

// Plotly is in the page as gzip in base 64.
async function loadPlotly() {
  const packed = atob(document.getElementById("plotly").textContent);
  const bytes = new Uint8Array(packed.length);
  for (let i = 0; i < packed.length; ++i) bytes[i] = packed.charCodeAt(i);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"));
  add(document.head, "script", await new Response(stream).text()).remove();
}

function traceOf(curve, named) {
  const color = colourOf(curve.colour);
  const notes = curve.notes.map(plain);
  const trace = {
    x: curve.x,
    y: curve.y,
    name: plain(curve.name),
    legendgroup: curve.name,
    showlegend: curve.name !== "" && !named.has(curve.name),
    text: notes.length === 1 ? notes[0] : notes,
    mode: ["markers", "dots"].includes(curve.style) || curve.x.length === 1 ? "markers" : "lines",
    marker: curve.style === "dots" ? { color, size: 5 } : { color, size: 9, line: { color: "white", width: 1 } },
    line: { color, width: { line: 2, dashed: 1.2 }[curve.style] ?? 0.8, dash: curve.style === "dashed" ? "dash" : "solid" },
  };
  named.add(curve.name);
  if (curve.style === "area") return { ...trace, mode: "none", fill: "tozeroy", fillcolor: color + "33", hoverinfo: "skip" };
  return trace;
}

function mapOf(plot) {
  const { x, y } = plot.curves[0];
  const z = y.map((_, row) => plot.map.slice(row * x.length, (row + 1) * x.length));
  return { type: "heatmap", x, y, z, colorscale: "Viridis", colorbar: { thickness: 14, exponentformat: "none" } };
}

function shadeWorkingRange(plot, layout) {
  const xs = plot.curves.flatMap((curve) => curve.x).filter((x) => x !== null);
  const x0 = xs.reduce((a, b) => Math.min(a, b), Infinity);
  const from = Math.max(plot.workingRange[0], x0);
  const to = Math.min(plot.workingRange[1], xs.reduce((a, b) => Math.max(a, b), x0));
  if (!(to > from)) return;
  layout.shapes = [{ type: "rect", x0: from, x1: to, yref: "paper", y0: 0, y1: 1, layer: "below", fillcolor: "#2b8a571c", line: { width: 0 } }];
  layout.annotations = [{ text: "working range", x: (from + to) / 2, yref: "paper", y: 1, yanchor: "bottom", showarrow: false, font: { color: "#2b8a57" } }];
}

function draw(holder, plot) {
  const bare = plot.xLabel === "" && plot.yLabel === "";
  const axis = (label, logarithmic, values) => {
    const sizes = values.filter((value) => value > 0);
    const decades = Math.log10(sizes.reduce((a, b) => Math.max(a, b), 0) / sizes.reduce((a, b) => Math.min(a, b), Infinity));
    const style = { title: plain(label), visible: !bare, gridcolor: "#e6e9ee", zerolinecolor: "#b8c0ca", automargin: true, exponentformat: "none", separatethousands: true };
    if (!logarithmic) return style;
    return { ...style, type: "log", dtick: decades > 2.5 ? 1 : "D2", tickformat: decades > 8 ? "" : ",~r", exponentformat: "power" };
  };
  const layout = {
    height: plot.small ? 170 : 340,
    margin: bare ? { l: 4, r: 4, t: 4, b: 4 } : { l: 56, r: 12, t: 24, b: 44 },
    font: { family: "system-ui, sans-serif", size: 12 },
    legend: { tracegroupgap: 0 },
    hovermode: bare ? false : "closest",
    xaxis: axis(plot.xLabel, plot.logarithmicX, plot.curves.flatMap((curve) => curve.x)),
    yaxis: axis(plot.yLabel, plot.logarithmic, plot.curves.flatMap((curve) => curve.y)),
  };
  if (plot.trueToScale) layout.yaxis.scaleanchor = "x";
  shadeWorkingRange(plot, layout);
  const named = new Set();
  const traces = plot.map.length > 0 ? [mapOf(plot)] : plot.curves.map((curve) => traceOf(curve, named));
  return Plotly.newPlot(holder, traces, layout, { displaylogo: false, staticPlot: bare });
}
