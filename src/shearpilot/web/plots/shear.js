// The plots of shearing. What is predicted is drawn hollow or dashed, and says so.

import { element } from "../dom.js";
import { rounded } from "../units.js";

/** @import { CurveView, EnvelopeView, PredictedPeak, Results, RigView, StageView } from "#api" */
/** @import { Plot, Series } from "./draw.js" */
/** @typedef {{ rig: Partial<RigView>, stages: StageView[], curves: CurveView[] }} Shown A live test, or a finished one */
/** @typedef {{ kind: string, text: string, colour?: string }} Key */

const MAX_STAGES_IN_LEGEND = 6;
const STAGE_COLOURS = 6; // in base.css
const PREDICTED = "var(--predicted)";

/** @param {number} stage */
export const stageColour = (stage) => `var(--stage-${((stage - 1) % STAGE_COLOURS) + 1})`;

/**
 * The shear plot's legend.
 * @type {(live: Shown) => Key[]}
 */
export function legendOf({ curves, rig }) {
  const lines = curves
    .slice(-MAX_STAGES_IN_LEGEND)
    .map((curve) => ({ kind: "line", text: nameOf(curve), colour: colourOf(curve) }));
  return rig.estimate
    ? [...lines, { kind: "peak", text: "Predicted peak" }, { kind: "band", text: "90 % band" }]
    : lines;
}

/** @param {Key} key */
export function legendItem({ kind, text, colour }) {
  const item = element("li", { className: kind }, text);
  item.style.setProperty("--key", colour ?? "");
  return item;
}

/** @param {CurveView} curve */
const nameOf = (curve) => (curve.phase === "shearing" ? rounded(curve.normal_stress_kpa, "kPa") : curve.phase);
/** @param {CurveView} curve */
const colourOf = (curve) => (curve.phase === "shearing" ? stageColour(curve.stage) : "var(--muted)");

/** @type {(live: Shown, key: "shear_stress_kpa" | "vertical_mm") => Series[]} */
const stageLines = (live, key) =>
  live.curves.map((curve) => ({
    name: `Stage ${curve.stage}`,
    x: curve.displacement_mm,
    y: curve[key],
    colour: colourOf(curve),
    line: live.rig.phase && curve === live.curves.at(-1) ? "bold" : "",
    stage: curve.stage,
  }));

/** @type {(stage: StageView, x: number | null | undefined) => Series[]} */
function peakMark({ stage, basis, peak_shear_stress_kpa }, x) {
  if (!basis) return [];
  const place = { x: [x ?? null], y: [peak_shear_stress_kpa ?? null], colour: stageColour(stage) };
  if (basis === "predicted") return [{ ...place, name: "Predicted peak", marker: "diamond", label: "predicted" }];
  return [{ ...place, name: "Measured peak", marker: "circle" }];
}

/** @type {(estimate: PredictedPeak) => Series[]} */
function estimateMarks(estimate) {
  const [left, right] = estimate.peak_displacement_interval_mm ?? [0, 0];
  const [low, high] = estimate.peak_shear_stress_interval_kpa ?? [0, 0];
  const peak = { x: [estimate.peak_displacement_mm], y: [estimate.peak_shear_stress_kpa] };
  const band = { x: [left, right, right, left, left], y: [low, low, high, high, low], colour: PREDICTED, line: "band" };
  return [
    ...(estimate.peak_shear_stress_interval_kpa ? [band] : []),
    { ...peak, name: "Predicted peak", colour: PREDICTED, marker: "diamond" },
  ];
}

/** @type {(live: Shown) => Plot} */
export function shearPlot(live) {
  const { estimate, planned_stop_mm: stopMm, phase } = live.rig;
  const isFromZero = !["cycling", "history"].includes(phase ?? ""); // Only two-way phases need the reverse side.
  return {
    across: { title: "Displacement", unit: "mm", include: [0, 0.5], isFromZero },
    up: { title: "Shear stress", unit: "kPa", include: [0, 10], isFromZero },
    series: [
      ...(estimate ? estimateMarks(estimate) : []),
      ...stageLines(live, "shear_stress_kpa"),
      ...live.stages.flatMap((stage) => peakMark(stage, stage.peak_displacement_mm)),
    ],
    rule: stopMm == null ? undefined : { x: stopMm, label: "Planned stop" },
  };
}

/** @type {(live: Shown) => Plot} It spans the same displacements as the shear plot. */
export function verticalPlot(live) {
  const { across, series, rule } = shearPlot(live);
  const include = [...(across.include ?? []), rule?.x ?? 0, ...series.flatMap(({ x }) => x.map(Number))];
  return {
    across: { ...across, include },
    up: { title: "Vertical", unit: "mm", isReversed: true, include: live.curves.length ? [0] : [-0.1, 0.1] },
    series: stageLines(live, "vertical_mm"),
  };
}

/** @type {(envelope: Omit<EnvelopeView, "basis">, endsKpa: number[], line: string) => Series} */
const envelopeLine = ({ cohesion_kpa, friction_angle_deg }, endsKpa, line) => ({
  x: endsKpa,
  y: endsKpa.map((kpa) => cohesion_kpa + kpa * Math.tan((friction_angle_deg * Math.PI) / 180)),
  colour: "var(--muted)",
  line,
});

/** @type {(stage: StageView) => Series[]} A predicted peak has a bar for its interval. */
function strengthMarks(stage) {
  const x = stage.normal_stress_at_peak_kpa ?? stage.normal_stress_kpa;
  const interval = stage.basis === "predicted" && stage.peak_shear_stress_interval_kpa;
  const bar = interval ? [{ x: [x, x], y: interval, colour: PREDICTED, line: "thin" }] : [];
  return [...bar, ...peakMark(stage, x)];
}

/** @type {(live: Shown, results?: Results) => Plot} `results` adds the lower bound and the residual strengths. */
export function envelopePlot({ stages, rig: { envelope } }, results) {
  const { residuals = [], residual_envelope, lower_bound_envelope: bound } = results ?? {};
  const rightKpa = 1.08 * Math.max(0, ...[...stages, ...residuals].map((point) => point.normal_stress_kpa));
  const series = stages.filter((stage) => stage.verdict !== "invalid").flatMap(strengthMarks);
  if (envelope) series.push(envelopeLine(envelope, [0, rightKpa], envelope.basis === "predicted" ? "dashed" : ""));
  if (bound) series.push({ ...envelopeLine(bound, bound.normal_stress_range_kpa, "thin"), colour: "var(--ink)" });
  if (residual_envelope) series.push(envelopeLine(residual_envelope, [0, rightKpa], "thin"));
  series.push({
    name: "Residual strength",
    x: residuals.map((residual) => residual.normal_stress_kpa),
    y: residuals.map((residual) => residual.shear_stress_kpa),
    colour: "var(--ink)",
    marker: "triangle",
  });
  const title = residuals.length ? "Shear strength" : "Peak shear stress";
  return {
    across: { title: "Normal stress", unit: "kPa", include: [rightKpa], isFromZero: true },
    up: { title, unit: "kPa", include: [0.6 * rightKpa], isFromZero: true },
    series,
  };
}
