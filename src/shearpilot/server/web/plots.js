// The three plots. What is predicted is drawn hollow or dashed, and says so. Only numbers reach plotly.

import { element } from "./dom.js";

const OPTIONS = { displayModeBar: false, staticPlot: matchMedia("(pointer: coarse)").matches };
const MOST_STAGES_IN_LEGEND = 6;
const style = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();
const rem = () => parseFloat(style("font-size"));
let loading;

export function stageColour(stage) {
  const colours = style("--stages").split(" ");
  return colours[(stage - 1) % colours.length];
}

export const showsSettlement = (live) => live.rig.phase === "consolidating" && live.settlement.time_s.length > 1;

export function drawPlots(root, live) {
  // The library is large, so the figures and Stop do not wait for it.
  if (!loading)
    loading = document.head.appendChild(
      element("script", {
        src: "plotly.min.js",
        onerror: () => {
          loading = null;
        },
      }),
    );
  if (!window.Plotly || !root.isConnected) return;
  const curve = shearPlot(live);
  const vertical = showsSettlement(live) ? settlementPlot(live) : verticalPlot(live, curve.layout.xaxis);
  for (const [id, { data, layout }] of Object.entries({ curve, vertical, envelope: envelopePlot(live) })) {
    const plot = root.querySelector(`#${id} .plot`);
    const sized = { ...layout, width: plot.clientWidth, height: plot.clientHeight };
    const key = JSON.stringify([data, sized]);
    if (plot.drawnKey !== key) Plotly.react(plot, data, structuredClone(sized), OPTIONS);
    plot.drawnKey = key;
  }
}

/** The shear plot's legend. The page lays it out, since plotly's own would crowd a phone. */
export function keysOf({ curves, rig }) {
  const lines = curves
    .slice(-MOST_STAGES_IN_LEGEND)
    .map((curve) => ({ kind: "line", text: nameOf(curve), colour: colourOf(curve) }));
  return rig.estimate
    ? [...lines, { kind: "peak", text: "Predicted peak" }, { kind: "band", text: "90 % band" }]
    : lines;
}

const nameOf = (curve) => (curve.phase === "shearing" ? `${curve.normal_stress_kpa} kPa` : curve.phase);
const colourOf = (curve) => (curve.phase === "shearing" ? stageColour(curve.stage) : style("--muted"));

export function releasePlots(root) {
  for (const plot of root.querySelectorAll(".plot")) window.Plotly?.purge(plot);
}

function layoutOf(xTitle, yTitle, { xaxis, yaxis, ...more } = {}) {
  const axis = (text) => ({
    title: { text, standoff: 0.4 * rem(), font: { size: 0.85 * rem() } },
    gridcolor: style("--grid"),
    zerolinecolor: style("--line"),
    fixedrange: true,
    ticklabelstandoff: 4,
    rangemode: "tozero",
  });
  return {
    margin: { l: 4.1 * rem(), r: 0.4 * rem(), t: 0.6 * rem(), b: 2.8 * rem() },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { family: style("font-family"), size: 0.85 * rem(), color: style("--muted") },
    showlegend: false,
    xaxis: { ...axis(xTitle), ...xaxis },
    yaxis: { ...axis(yTitle), ...yaxis },
    ...more,
  };
}

function stageLines(live, key) {
  return live.curves.map((curve) => ({
    x: curve.displacement_mm,
    y: curve[key],
    mode: "lines",
    name: nameOf(curve),
    line: { color: colourOf(curve), width: (curve === live.curves.at(-1) ? 0.22 : 0.14) * rem() },
  }));
}

function peakMarks(stages, xKey, basis) {
  const marked = stages.filter((stage) => stage.basis === basis);
  const off = (end) =>
    marked.map((s) => Math.abs((s.peak_shear_stress_interval_kpa?.[end] ?? NaN) - s.peak_shear_stress_kpa));
  const predicted = basis === "predicted";
  return {
    x: marked.map((stage) => stage[xKey]),
    y: marked.map((stage) => stage.peak_shear_stress_kpa),
    mode: "markers",
    name: `${predicted ? "Predicted" : "Measured"} peak`,
    cliponaxis: false,
    marker: {
      symbol: predicted ? "diamond-open" : "circle",
      size: 0.75 * rem(),
      line: { width: predicted ? 2 : 0 },
      color: marked.map((stage) => stageColour(stage.stage)),
    },
    error_y: {
      visible: predicted && xKey === "normal_stress_kpa",
      array: off(1),
      arrayminus: off(0),
      color: style("--predicted"),
      thickness: 1.2,
    },
  };
}

function shearPlot(live) {
  const { estimate, planned_stop_mm: stopMm } = live.rig;
  const data = [...stageLines(live, "shear_stress_kpa"), peakMarks(live.stages, "peak_displacement_mm", "predicted")];
  const labels = peakLabels(live.stages, "peak_displacement_mm");
  const shapes = [];
  if (estimate) {
    const colour = style("--predicted");
    const [left, right] = estimate.peak_displacement_interval_mm;
    const [low, high] = estimate.peak_shear_stress_interval_kpa;
    data.unshift({
      x: [left, right, right, left, left],
      y: [low, low, high, high, low],
      mode: "lines",
      name: "90 % band",
      fill: "toself",
      fillcolor: `${colour}12`,
      line: { color: colour, width: 1, dash: "dot" },
      hoverinfo: "skip",
    });
    data.push({
      x: [estimate.peak_displacement_mm],
      y: [estimate.peak_shear_stress_kpa],
      mode: "markers",
      name: "Predicted peak",
      marker: { symbol: "diamond-open", size: 1.1 * rem(), color: colour, line: { width: 3 } },
      cliponaxis: false,
    });
  }
  const reach = (key) => Math.max(...data.flatMap((trace) => trace[key]));
  const rightMm = roundUp(Math.max(0.5, reach("x"), stopMm ?? 0));
  if (stopMm != null) {
    const line = { color: style("--ink"), width: 1.5, dash: "dash" };
    const xanchor = stopMm > 0.7 * rightMm ? "right" : "left";
    shapes.push({ type: "line", x0: stopMm, x1: stopMm, yref: "paper", y0: 0, y1: 1, line });
    labels.push(
      label("Planned stop", stopMm, 0, {
        yref: "paper",
        yanchor: "bottom",
        xanchor,
        borderpad: 4,
        font: { color: style("--ink") },
      }),
    );
  }
  // A later stage starts from the reverse stress that driving back left. Only cycles need that side.
  const least = (key) => (live.rig.phase === "cycling" ? 1.1 * Math.min(0, ...data.flatMap((trace) => trace[key])) : 0);
  const layout = layoutOf("Displacement, mm", "Shear stress, kPa", {
    xaxis: { range: [least("x"), rightMm] },
    yaxis: { range: [least("y"), roundUp(Math.max(10, reach("y")))] },
    shapes,
    annotations: labels,
  });
  return { data, layout };
}

const label = (text, x, y, more) => ({
  text,
  x,
  y,
  showarrow: false,
  font: { color: style("--predicted") },
  ...more,
});

const peakLabels = (stages, xKey) =>
  stages
    .filter((stage) => stage.basis === "predicted")
    .map((stage) =>
      label("predicted", stage[xKey], stage.peak_shear_stress_kpa, {
        xanchor: "center",
        yanchor: "top",
        yshift: -0.4 * rem(),
      }),
    );

/** An axis that grows in steps is calmer to watch than one that follows every reading. */
function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(1.04 * value));
  return decade * [1.2, 1.5, 2, 2.5, 3, 4, 5, 6.5, 8, 10].find((step) => step * decade >= 1.04 * value);
}

function verticalPlot(live, { range }) {
  const yaxis = live.curves.length ? { autorange: "reversed" } : { range: [0.1, -0.1] };
  return {
    data: stageLines(live, "vertical_mm"),
    layout: layoutOf("Displacement, mm", "Vertical, mm", { xaxis: { range }, yaxis }),
  };
}

function settlementPlot({ settlement, rig }) {
  const x = settlement.time_s.map((seconds) => Math.sqrt(seconds / 60));
  return {
    data: [
      {
        x,
        y: settlement.vertical_mm,
        mode: "lines",
        line: { color: stageColour(rig.stage), width: 0.2 * rem() },
      },
    ],
    layout: layoutOf("Root of time, √min", "Settlement, mm", { yaxis: { autorange: "reversed" } }),
  };
}

function envelopePlot({ stages, rig }) {
  const points = stages
    .filter((stage) => stage.verdict !== "invalid")
    .map((stage) => ({
      ...stage,
      normal_stress_at_peak_kpa: stage.normal_stress_at_peak_kpa ?? stage.normal_stress_kpa,
    }));
  const rightKpa = 1.12 * Math.max(...stages.map((stage) => stage.normal_stress_kpa));
  const data = ["predicted", "measured"].map((basis) => peakMarks(points, "normal_stress_at_peak_kpa", basis));
  if (rig.envelope) {
    const { cohesion_kpa, friction_angle_deg, basis } = rig.envelope;
    data.unshift({
      x: [0, rightKpa],
      y: [cohesion_kpa, cohesion_kpa + rightKpa * Math.tan((friction_angle_deg * Math.PI) / 180)],
      mode: "lines",
      hoverinfo: "skip",
      line: { color: style("--muted"), width: 2, dash: basis === "predicted" ? "dash" : "solid" },
    });
  }
  const tops = stages.map((stage) => stage.peak_shear_stress_interval_kpa?.[1] ?? 0);
  const topKpa = 1.05 * Math.max(0.6 * rightKpa, ...tops, ...data.flatMap((trace) => trace.y));
  const layout = layoutOf("Normal stress, kPa", "Peak shear stress, kPa", {
    xaxis: { range: [0, rightKpa] },
    yaxis: { range: [0, topKpa] },
    annotations: peakLabels(points, "normal_stress_at_peak_kpa"),
  });
  return { data, layout };
}
