// Plots against time: a consolidation with its construction, and any channel.

import { duration, joined, rounded } from "../format.js";
import { allShown, withUnit } from "../units.js";
import { roleName } from "../wording.js";
import { layoutOf, rem, stageColour, style } from "./draw.js";

/** @import { ChannelView, ConsolidationView, LiveView } from "#api" */
/** @import { Plot, Trace } from "./draw.js" */

/** @type {Record<string, [name: string, unit: string]>} */
const CHANNELS = {
  shear_stress_kpa: ["Shear stress", "kPa"],
  normal_stress_kpa: ["Normal stress", "kPa"],
  displacement_mm: ["Displacement", "mm"],
  vertical_mm: ["Vertical", "mm"],
  stress_ratio: ["Stress ratio", ""],
};
const HOURS_FROM_S = 3 * 3600;

/** @type {(live: LiveView) => typeof CHANNELS} */
export const channelsOf = (live) => ({
  ...CHANNELS,
  ...Object.fromEntries(
    Object.entries(live.further_units).map(([name, unit]) => [`sensor.${name}`, [roleName(name), unit]]),
  ),
});

/** @type {(key: string, live: LiveView, channel: ChannelView | undefined) => Plot} */
export function channelPlot(key, live, channel) {
  const [name, unit] = channelsOf(live)[key] ?? ["", ""];
  const { time_s = [], values = [] } = channel ?? {};
  const isLong = (time_s.at(-1) ?? 0) > HOURS_FROM_S;
  const x = time_s.map((seconds) => seconds / (isLong ? 3600 : 60));
  const line = { color: style("--accent"), width: 0.14 * rem() };
  const yaxis = key === "vertical_mm" ? { autorange: "reversed" } : {};
  return {
    data: [{ x, y: allShown(values, unit), mode: "lines", name, line }],
    layout: layoutOf(isLong ? "Time, h" : "Time, min", withUnit(name, unit), { yaxis }),
  };
}

/** @type {(load: ConsolidationView | undefined, scale: "root" | "log") => Plot} */
export function consolidationPlot(load, scale) {
  const isRoot = scale === "root";
  /** @param {number} seconds */
  const across = (seconds) => (isRoot ? Math.sqrt(seconds / 60) : seconds > 0 ? seconds / 60 : null);
  /** @type {(of: { time_s: number[], settlement_mm: number[] }, name: string, line: object) => Trace} */
  const trace = ({ time_s, settlement_mm }, name, line) => ({
    x: time_s.map(across),
    y: allShown(settlement_mm, "mm"),
    mode: "lines",
    name,
    line,
  });
  const lines = (isRoot ? load?.root_time_lines : load?.log_time_lines) ?? [];
  const data = [
    ...(load ? [trace(load, "Settlement", { color: stageColour(load.stage), width: 0.2 * rem() })] : []),
    ...lines.map((line, index) =>
      trace(line, line.name, { color: style("--ink"), width: 1.2, dash: index ? "dot" : "dash" }),
    ),
  ];
  const [mark, markS] = isRoot ? ["t90", load?.analysis?.t90_s] : ["t100", load?.analysis?.log_time_t100_s];
  const at = markS ? across(markS) : null;
  const marker = {
    type: "line",
    x0: at,
    x1: at,
    yref: "paper",
    y0: 0,
    y1: 1,
    line: { color: style("--muted"), width: 1 },
  };
  // On a log axis plotly places a label by the logarithm, and a line by the value.
  const label = {
    text: mark,
    x: isRoot ? at : Math.log10(at ?? 1),
    yref: "paper",
    y: 1,
    xanchor: "left",
    showarrow: false,
  };
  const layout = layoutOf(isRoot ? "Root of time, √min" : "Time, min", withUnit("Settlement", "mm"), {
    xaxis: isRoot ? {} : { type: "log", dtick: 1 },
    yaxis: { autorange: "reversed", rangemode: "normal" },
    shapes: at ? [marker] : [],
    annotations: at ? [label] : [],
  });
  return { data, layout };
}

/** @type {(load: ConsolidationView | undefined, scale: "root" | "log") => string} */
export function consolidationCaption(load, scale) {
  if (!load) return "There are no settlement readings to show.";
  const { analysis } = load;
  const cv = (/** @type {number | null | undefined} */ value) => value && `cv ${rounded(value, "m²/year", 2)}`;
  if (scale === "log")
    return analysis?.log_time_t100_s
      ? joined(
          `t50 ${duration(analysis.t50_s)}`,
          `t100 ${duration(analysis.log_time_t100_s)}`,
          cv(analysis.cv_log_time_m2_per_year),
        )
      : "The construction needs readings well into secondary compression.";
  const rate =
    load.drained_rate_mm_per_min &&
    `Drained rate at most ${rounded(load.drained_rate_mm_per_min, "mm/min", 2)}, ` +
      `for ${rounded(load.failure_displacement_mm, "mm", 2)} in ${duration(load.time_to_failure_s)}`;
  return joined(analysis ? `t90 ${duration(analysis.t90_s)}` : load.note, cv(analysis?.cv_root_time_m2_per_year), rate);
}
