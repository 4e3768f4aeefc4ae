// Plots against time: a consolidation with its construction, and any channel.

import { duration, joined, roleName } from "../format.js";
import { figure, mm } from "../units.js";
import { stageColour } from "./shear.js";

/** @import { ChannelView, ConsolidationView, LiveView } from "#api" */
/** @import { Plot, Series } from "./draw.js" */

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
  return {
    across: { title: "Time", unit: isLong ? "h" : "min" },
    up: { title: name, unit, isReversed: key === "vertical_mm" },
    series: [{ name, x, y: values, colour: "var(--accent)" }],
  };
}

/** @type {(load: ConsolidationView | undefined, scale: "root" | "log") => Plot} */
export function consolidationPlot(load, scale) {
  const isRoot = scale === "root";
  /** @param {number} seconds */
  const across = (seconds) => (isRoot ? Math.sqrt(seconds / 60) : seconds / 60);
  /** @type {(of: { time_s: number[], settlement_mm: number[] }, name: string, colour: string, line: string) => Series} */
  const seriesOf = (of, name, colour, line) => ({ name, x: of.time_s.map(across), y: of.settlement_mm, colour, line });
  const lines = (isRoot ? load?.root_time_lines : load?.log_time_lines) ?? [];
  const [label, markS] = isRoot ? ["t90", load?.analysis?.t90_s] : ["t100", load?.analysis?.log_time_t100_s];
  return {
    across: isRoot ? { title: "Root of time", unit: "√min" } : { title: "Time", unit: "min", isLog: true },
    up: { title: "Settlement", unit: "mm", isReversed: true, include: [] },
    series: [
      ...(load ? [seriesOf(load, "Settlement", stageColour(load.stage), "bold")] : []),
      ...lines.map((line, index) => seriesOf(line, line.name, "var(--ink)", index ? "thin dotted" : "thin dashed")),
    ],
    rule: markS ? { x: across(markS), label } : undefined,
  };
}

/** @type {(load: ConsolidationView | undefined, scale: "root" | "log") => string} */
export function consolidationCaption(load, scale) {
  if (!load) return "There are no settlement readings to show.";
  const { analysis } = load;
  const cv = (/** @type {number | null | undefined} */ value) => value && `cv ${figure(value, "m²/yr")}`;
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
    `Drained rate at most ${figure(load.drained_rate_mm_per_min, "mm/min")}, ` +
      `for ${mm(load.failure_displacement_mm)} in ${duration(load.time_to_failure_s)}`;
  return joined(analysis ? `t90 ${duration(analysis.t90_s)}` : load.note, cv(analysis?.cv_root_time_m2_per_year), rate);
}
