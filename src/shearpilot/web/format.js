// How figures and states are worded.

import { shownUnit, toShown } from "./units.js";

/** @import { EnvelopeView, RigView, SampleDetails } from "#api" */
/** @import { Words } from "./dom.js" */
/** @typedef {number | null | undefined} Amount */

export const NONE = "–";
const ENDED = ["completed", "aborted", "faulted", "interrupted"];
/** @type {Record<string, string>} */
const TONES = {
  running: "good",
  ready: "good",
  starting: "good",
  completed: "done",
  waiting: "warn",
  paused: "warn",
  interrupted: "warn",
  suspended: "bad",
  faulted: "bad",
  offline: "bad",
  unreachable: "bad",
  badly_configured: "bad",
  held_elsewhere: "good",
  sound: "good",
  doubtful: "warn",
  invalid: "bad",
  entered: "warn",
  checked: "done",
  issued: "good",
};

/**
 * @param {number} value
 * @param {number} digits In the API's unit
 * @param {string} unit
 */
function bareFigure(value, digits, unit) {
  const shownDigits = Math.max(0, digits + shownUnit(unit)[2]);
  return (Number(toShown(value, unit).toFixed(shownDigits)) || 0).toFixed(shownDigits);
}

/** @type {(number: string | number, unit: string) => string} */
const inUnit = (number, unit) => `${number}${unit === "°" ? "" : "\u00a0"}${shownUnit(unit)[0]}`;
/** @type {(value: Amount, digits: number, unit: string) => string} */
export const figure = (value, digits, unit) => (value == null ? NONE : inUnit(bareFigure(value, digits, unit), unit));
/** @type {(value: Amount, unit: string, significant?: number) => string} */
export const rounded = (value, unit, significant = 4) =>
  value == null ? NONE : inUnit(Number(toShown(value, unit).toPrecision(significant)), unit);
/** @param {Amount} value */
export const kpa = (value) => figure(value, 1, "kPa");
/** @param {Amount} value */
export const mm = (value) => figure(value, 2, "mm");
/** @param {string} words */
export const capital = (words) => words.charAt(0).toUpperCase() + words.slice(1);
/** @param {...Words} parts */
export const joined = (...parts) => parts.filter(Boolean).join(" · ");

/** @param {Amount} seconds */
export function duration(seconds) {
  if (seconds == null) return NONE;
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.round(seconds)}\u00a0s`;
  if (minutes < 60) return `${minutes}\u00a0min`;
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${Math.floor(minutes / 1440)} d ${Math.floor((minutes % 1440) / 60)} h`;
}

/** @param {number} seconds */
export function elapsed(seconds) {
  /** @param {number} value */
  const twoDigits = (value) => String(Math.floor(value)).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${twoDigits((seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
}

/**
 * The hour in the room, with the day unless it is today.
 * @param {number} seconds From now
 */
export function hourAfter(seconds) {
  const then = new Date(Date.now() + 1000 * seconds);
  const isToday = then.toDateString() === new Date().toDateString();
  const day = /** @type {const} */ ({ weekday: "short", day: "numeric", month: "short" });
  return then.toLocaleString([], { hour: "numeric", minute: "2-digit", ...(isToday ? {} : day) });
}

/**
 * Time on the test's clock as it passes in the room. They differ on a sped-up simulator.
 * @type {(rig: RigView, seconds: Amount) => string}
 */
export const realTime = (rig, seconds) => (seconds == null || !isLive(rig) ? NONE : duration(seconds / rig.speed));

/** @param {RigView} rig */
export const finishOf = (rig) =>
  isLive(rig) && rig.test_remaining_s != null && `Ends about ${hourAfter(rig.test_remaining_s / rig.speed)}`;

/** @param {RigView} rig */
export function nextManualStepOf(rig) {
  if (!isLive(rig) || rig.prompt || rig.next_manual_step_s == null) return "";
  return `Needs you about ${hourAfter(rig.next_manual_step_s / rig.speed)}: ${rig.next_manual_step}`;
}

/** @param {{ state: string }} test */
export const hasEnded = (test) => ENDED.includes(test.state);
/** @param {RigView} rig */
export const isLive = (rig) => rig.stage != null && !hasEnded(rig);
/** @param {RigView} rig */
export const mayMove = (rig) =>
  Boolean(rig.by_hand) || rig.condition === "held_elsewhere" || (isLive(rig) && rig.state === "running");
/** @param {RigView} rig */
export const isStale = (rig) => Boolean(rig.problem) || !rig.online;
/** @param {string | null | undefined} stateOrVerdict */
export const tone = (stateOrVerdict) => TONES[stateOrVerdict ?? ""] ?? "none";
/** @param {RigView} rig */
export const toneOf = (rig) => (rig.problem ? "bad" : rig.by_hand ? "good" : tone(rig.condition ?? rig.state));

/** @param {RigView} rig */
export function stateOf(rig) {
  if (rig.problem && rig.online) return "Stale";
  if (rig.by_hand) return rig.by_hand === "unload" ? "Unloading" : "In use by hand";
  if (rig.condition === "held_elsewhere") return "In use elsewhere";
  return capital(rig.condition?.replace("_", " ") ?? rig.state);
}

/** @param {RigView} rig */
export const verdictOf = ({ verdict, resumable_run }) =>
  verdict && `Verdict: ${verdict}${resumable_run ? " so far. The test can still be resumed" : ""}`;

/** @param {RigView} rig */
export const phaseOf = (rig) => (rig.holding ? "holding" : rig.phase);
/** @param {RigView} rig */
export const progressOf = (rig) => (rig.state === "completed" ? 1 : (rig.progress ?? 0));

/** @param {RigView} rig */
export function noticeOf(rig) {
  const resumable = rig.resumable_run && rig.state === "interrupted" && !rig.verdict && "The test can be resumed.";
  const lines = [rig.problem, rig.condition_reason, rig.prompt, rig.reason && capital(rig.reason), resumable];
  return lines.filter(Boolean).join("\n");
}

/** @param {RigView} rig */
export function testOf(rig) {
  const simulated = rig.simulated && `Simulated${rig.speed > 1 ? ` at ${Math.round(rig.speed)}× speed` : ""}`;
  return joined(
    rig.read_only && `On ${rig.pc}`,
    rig.test_name,
    capital(rig.job_and_sample),
    rig.specimen_name,
    simulated,
  );
}

/** @param {Omit<EnvelopeView, "basis">} line */
export const strengthOf = (line) => `c′ ${kpa(line.cohesion_kpa)}, φ′ ${figure(line.friction_angle_deg, 1, "°")}`;

/** @param {EnvelopeView | null | undefined} envelope */
export const envelopeText = (envelope) =>
  envelope ? `${strengthOf(envelope)}${envelope.basis === "predicted" ? ", with predicted peaks" : ""}` : "";

/** @type {(interval: readonly number[], digits: number) => string} */
export const bandText = ([low = 0, high = 0], digits) =>
  `90\u00a0%\u00a0band ${bareFigure(low, digits, "kPa")}–${figure(high, digits, "kPa")}`;

/** @param {{ stage: number, normal_stress_kpa: number, flooded: boolean }} load */
export const loadName = (load) =>
  `Stage ${load.stage}, ${rounded(load.normal_stress_kpa, "kPa")}${load.flooded ? ", flooded" : ""}`;

/** @param {SampleDetails} sample */
export const sampleName = ({ location, top_m, type, reference, id }) =>
  [location, top_m != null && `at ${figure(top_m, 2, "m")}`, [type, reference].filter(Boolean).join("\u00a0"), id]
    .filter(Boolean)
    .join(" ");

/** @param {string | null | undefined} moment */
export const dayAndHour = (moment) =>
  moment ? new Date(moment).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }) : "";
