// The plots of shearing. What is predicted is drawn hollow or dashed, and says so.

import { element } from "../dom.js";
import { rounded } from "../format.js";
import { allShown, toShown, withUnit } from "../units.js";
import { layoutOf, rem, stageColour, style } from "./draw.js";

/** @import { CurveView, EnvelopeView, PredictedPeak, Results, RigView, StageView } from "#api" */
/** @import { Plot, Trace } from "./draw.js" */
/** @typedef {{ rig: Partial<RigView>, stages: StageView[], curves: CurveView[] }} Shown A live test, or a finished one */
/** @typedef {{ kind: string, text: string, colour?: string }} Key */

const MOST_STAGES_IN_LEGEND = 6;

/**
 * The shear plot's legend. The page lays it out, since plotly's own would crowd a phone.
 * @type {(live: Shown) => Key[]}
 */
export function keysOf({ curves, rig }) {
  const lines = curves
    .slice(-MOST_STAGES_IN_LEGEND)
    .map((curve) => ({ kind: "line", text: nameOf(curve), colour: colourOf(curve) }));
  return rig.estimate
    ? [...lines, { kind: "peak", text: "Predicted peak" }, { kind: "band", text: "90 % band" }]
    : lines;
}

/** @param {Key} key */
export function keyItem({ kind, text, colour }) {
  const item = element("li", { className: kind }, text);
  item.style.setProperty("--key", colour ?? "");
  return item;
}

/** @param {CurveView} curve */
const nameOf = (curve) => (curve.phase === "shearing" ? rounded(curve.normal_stress_kpa, "kPa") : curve.phase);
/** @param {CurveView} curve */
const colourOf = (curve) => (curve.phase === "shearing" ? stageColour(curve.stage) : style("--muted"));

/** @type {(live: Shown, key: "shear_stress_kpa" | "vertical_mm", unit: string) => Trace[]} */
const stageLines = (live, key, unit) =>
  live.curves.map((curve) => ({
    x: allShown(curve.displacement_mm, "mm"),
    y: allShown(curve[key], unit),
    mode: "lines",
    name: nameOf(curve),
    meta: curve.stage,
    line: { color: colourOf(curve), width: (live.rig.phase && curve === live.curves.at(-1) ? 0.22 : 0.14) * rem() },
  }));

/** @type {(stages: StageView[], basis: string, unit: "mm" | "kPa") => Trace} */
function peakMarks(stages, basis, unit) {
  const marked = stages.filter((stage) => stage.basis === basis);
  const isPredicted = basis === "predicted";
  /** @type {(of: (stage: StageView) => number | null | undefined, unit: string) => (number | null)[]} */
  const shown = (of, unit) => allShown(marked.map(of), unit);
  /** @param {0 | 1} end */
  const off = (end) =>
    shown((s) => Math.abs((s.peak_shear_stress_interval_kpa?.[end] ?? NaN) - (s.peak_shear_stress_kpa ?? NaN)), "kPa");
  return {
    x: shown(
      (s) => (unit === "mm" ? s.peak_displacement_mm : (s.normal_stress_at_peak_kpa ?? s.normal_stress_kpa)),
      unit,
    ),
    y: shown((s) => s.peak_shear_stress_kpa, "kPa"),
    mode: "markers",
    name: `${isPredicted ? "Predicted" : "Measured"} peak`,
    cliponaxis: false,
    marker: {
      symbol: isPredicted ? "diamond-open" : "circle",
      size: 0.75 * rem(),
      line: { width: isPredicted ? 2 : 0 },
      color: marked.map((stage) => stageColour(stage.stage)),
    },
    error_y: {
      visible: isPredicted && unit === "kPa",
      array: off(1),
      arrayminus: off(0),
      color: style("--predicted"),
      thickness: 1.2,
    },
  };
}

/** @param {Trace} marks */
const predictedLabels = (marks) =>
  marks.x.map((x, index) => ({
    text: "predicted",
    x,
    y: marks.y[index],
    showarrow: false,
    font: { color: style("--predicted") },
    yanchor: "top",
    yshift: -0.4 * rem(),
  }));

/** @type {(estimate: PredictedPeak) => [band: Trace, peak: Trace]} */
function estimateMarks(estimate) {
  const colour = style("--predicted");
  const [left, right] = estimate.peak_displacement_interval_mm;
  const [low, high] = estimate.peak_shear_stress_interval_kpa;
  return [
    {
      x: allShown([left, right, right, left, left], "mm"),
      y: allShown([low, low, high, high, low], "kPa"),
      mode: "lines",
      name: "90 % band",
      fill: "toself",
      fillcolor: `${colour}12`,
      line: { color: colour, width: 1, dash: "dot" },
      hoverinfo: "skip",
    },
    {
      x: allShown([estimate.peak_displacement_mm], "mm"),
      y: allShown([estimate.peak_shear_stress_kpa], "kPa"),
      mode: "markers",
      name: "Predicted peak",
      marker: { symbol: "diamond-open", size: 1.1 * rem(), color: colour, line: { width: 3 } },
      cliponaxis: false,
    },
  ];
}

/** @type {(data: Trace[], axis: "x" | "y") => number[]} */
const valuesOn = (data, axis) => data.flatMap((trace) => trace[axis]).filter((value) => value != null);

/**
 * An axis that grows in steps is calmer to watch than one that follows every reading.
 * @param {number} value
 */
function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(1.04 * value));
  return decade * ([1.2, 1.5, 2, 2.5, 3, 4, 5, 6.5, 8].find((step) => step * decade >= 1.04 * value) ?? 10);
}

/** @type {(live: Shown) => Plot & { across: number[] }} */
export function shearPlot(live) {
  const { estimate, planned_stop_mm: stopMm } = live.rig;
  const peaks = peakMarks(live.stages, "predicted", "mm");
  const data = [
    ...(estimate ? estimateMarks(estimate) : []),
    ...stageLines(live, "shear_stress_kpa", "kPa"),
    peaks,
    peakMarks(live.stages, "measured", "mm"),
  ];
  const stop = toShown(stopMm ?? 0, "mm");
  const right = roundUp(Math.max(toShown(0.5, "mm"), stop, ...valuesOn(data, "x")));
  const line = { color: style("--ink"), width: 1.5, dash: "dash" };
  const stopLine = { type: "line", x0: stop, x1: stop, yref: "paper", y0: 0, y1: 1, line };
  const stopLabel = {
    text: "Planned stop",
    x: stop,
    y: 0,
    showarrow: false,
    yref: "paper",
    yanchor: "bottom",
    xanchor: stop > 0.7 * right ? "right" : "left",
    borderpad: 4,
    font: { color: style("--ink") },
  };
  // Only two-way phases need the reverse side.
  const isTwoWay = ["cycling", "history"].includes(live.rig.phase ?? "");
  const least = (/** @type {"x" | "y"} */ axis) => (isTwoWay ? 1.1 * Math.min(0, ...valuesOn(data, axis)) : 0);
  const across = [least("x"), right];
  const layout = layoutOf(withUnit("Displacement", "mm"), withUnit("Shear stress", "kPa"), {
    xaxis: { range: across },
    yaxis: { range: [least("y"), roundUp(Math.max(toShown(10, "kPa"), ...valuesOn(data, "y")))] },
    shapes: stopMm == null ? [] : [stopLine],
    annotations: [...predictedLabels(peaks), ...(stopMm == null ? [] : [stopLabel])],
  });
  return { data, layout, across };
}

/** @type {(live: Shown) => Plot} */
export function verticalPlot(live) {
  const yaxis = live.curves.length ? { autorange: "reversed" } : { range: allShown([0.1, -0.1], "mm") };
  const xaxis = { range: shearPlot(live).across };
  return {
    data: stageLines(live, "vertical_mm", "mm"),
    layout: layoutOf(withUnit("Displacement", "mm"), withUnit("Vertical", "mm"), { xaxis, yaxis }),
  };
}

/** @type {(line: Omit<EnvelopeView, "basis">, rightKpa: number, look: object) => Trace} */
const envelopeLine = ({ cohesion_kpa, friction_angle_deg }, rightKpa, look) => ({
  x: allShown([0, rightKpa], "kPa"),
  y: allShown([cohesion_kpa, cohesion_kpa + rightKpa * Math.tan((friction_angle_deg * Math.PI) / 180)], "kPa"),
  mode: "lines",
  hoverinfo: "skip",
  line: { color: style("--muted"), ...look },
});

/** @type {(residuals: Results["residuals"]) => Trace} */
const residualMarks = (residuals) => ({
  x: residuals.map((residual) => toShown(residual.normal_stress_kpa, "kPa")),
  y: residuals.map((residual) => toShown(residual.shear_stress_kpa, "kPa")),
  mode: "markers",
  name: "Residual strength",
  cliponaxis: false,
  marker: { symbol: "triangle-down", size: 0.75 * rem(), color: style("--ink") },
});

/** @type {(live: Shown, results?: Results) => Plot} `results` adds the residual strengths. */
export function envelopePlot({ stages, rig: { envelope } }, results) {
  const { residuals = [], residual_envelope } = results ?? {};
  const valid = stages.filter((stage) => stage.verdict !== "invalid");
  const rightKpa = 1.12 * Math.max(...[...stages, ...residuals].map((point) => point.normal_stress_kpa));
  const predicted = peakMarks(valid, "predicted", "kPa");
  const dash = envelope?.basis === "predicted" ? "dash" : "solid";
  const data = [
    ...(envelope ? [envelopeLine(envelope, rightKpa, { width: 2, dash })] : []),
    ...(residual_envelope ? [envelopeLine(residual_envelope, rightKpa, { width: 1 })] : []),
    predicted,
    peakMarks(valid, "measured", "kPa"),
    residualMarks(residuals),
  ];
  const topKpa = Math.max(0.6 * rightKpa, ...stages.map((stage) => stage.peak_shear_stress_interval_kpa?.[1] ?? 0));
  const strength = residuals.length ? "Shear strength" : "Peak shear stress";
  const layout = layoutOf(withUnit("Normal stress", "kPa"), withUnit(strength, "kPa"), {
    xaxis: { range: allShown([0, rightKpa], "kPa") },
    yaxis: { range: [0, 1.05 * Math.max(toShown(topKpa, "kPa"), ...valuesOn(data, "y"))] },
    annotations: predictedLabels(predicted),
  });
  return { data, layout };
}
