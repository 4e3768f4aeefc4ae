// How times, states and verdicts are worded. The service's own messages are never changed.

import { bareFigure, figure, kpa, NONE, rounded } from "./units.js";

/** @import { EnvelopeView, RigView, SampleDetails } from "#api" */
/** @import { Words } from "./dom.js" */
/** @import { Amount } from "./units.js" */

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

/** @type {Record<string, string>} */
export const ROLE_NAMES = {
  shear_drive: "Drive",
  shear_force: "Shear load cell",
  normal_force: "Normal load cell",
  normal_load: "Normal load",
  horizontal_gauge: "Horizontal gauge",
  vertical_gauge: "Vertical gauge",
};

/** @param {string} value Of a choice, a state or a role: "very_dense" gives "Very dense". */
export const inWords = (value) => capital(value.replaceAll("_", " "));

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
/** @param {string} role */
export const roleName = (role) => (Object.hasOwn(ROLE_NAMES, role) && ROLE_NAMES[role]) || inWords(role);
/** @param {string} verdict */
export const verdictName = (verdict) => (verdict === "sound" ? "Checks passed" : inWords(verdict));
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
export function toneOf(rig) {
  if (rig.problem || rig.call === "stop") return "bad";
  return rig.by_hand ? "good" : tone(rig.condition ?? rig.state);
}

/** @param {RigView} rig */
export function stateOf(rig) {
  if (rig.follows_a_log && isLive(rig) && !rig.problem) return rig.state === "suspended" ? "No readings" : "Following";
  if (rig.problem && rig.online) return "Stale";
  if (rig.by_hand) return { unload: "Unloading", check_frame: "Checking the frame" }[rig.by_hand] ?? "In use by hand";
  if (rig.condition === "held_elsewhere") return "In use elsewhere";
  return inWords(rig.condition ?? rig.state);
}

/** @param {{ verdict?: string | null, resumable_run?: string | null }} test */
export function verdictOf({ verdict, resumable_run }) {
  if (!verdict) return "";
  const words = `Verdict: ${verdictName(verdict).toLowerCase()}`;
  return resumable_run ? `${words} so far. The test can still be resumed` : words;
}

/** @param {RigView} rig */
export function phaseOf(rig) {
  if (rig.follows_a_log && rig.phase === "preparing") return "waiting for the shear";
  return rig.holding ? "holding" : rig.phase;
}
/** @param {RigView} rig */
export const progressOf = (rig) => (rig.state === "completed" ? 1 : (rig.progress ?? 0));

/** @param {RigView} rig */
export function noticeOf(rig) {
  const resumable = rig.resumable_run && rig.state === "interrupted" && !rig.verdict && "The test can be resumed.";
  const reason = rig.reason && `${rig.follows_a_log ? stateOf(rig) : inWords(rig.state)}: ${rig.reason}`;
  const lastStep = rig.state === "completed" && rig.next_manual_step;
  const lines = [rig.problem, rig.condition_reason, !rig.call && rig.prompt, reason, resumable, lastStep];
  return lines.filter(Boolean).join("\n");
}

/** @param {RigView} rig */
export function testOf(rig) {
  const simulated = rig.simulated && `Simulated${rig.speed > 1 ? ` at ${Math.round(rig.speed)}× speed` : ""}`;
  const kind = rig.follows_a_log ? "Followed log: stop this frame with its own controls" : simulated;
  return joined(rig.read_only && `On ${rig.pc}`, rig.test_name, rig.job_and_sample, rig.specimen_name, kind);
}

/** @param {Omit<EnvelopeView, "basis">} line */
export const strengthOf = (line) => `c′ ${kpa(line.cohesion_kpa)}, φ′ ${figure(line.friction_angle_deg, "°")}`;

/** @param {EnvelopeView | null | undefined} envelope */
export const envelopeText = (envelope) =>
  envelope ? `${strengthOf(envelope)}${envelope.basis === "predicted" ? ", with predicted peaks" : ""}` : "";

/** @type {(interval: readonly number[]) => string} */
export const bandText = ([low = 0, high = 0]) => `90\u00a0%\u00a0band ${bareFigure(low, "kPa")}–${kpa(high)}`;

/** @param {{ stage: number, normal_stress_kpa: number, flooded: boolean }} load */
export const loadName = (load) =>
  `Stage ${load.stage}, ${rounded(load.normal_stress_kpa, "kPa")}${load.flooded ? ", flooded" : ""}`;

/** @param {SampleDetails} sample */
export function sampleName({ location, top_m, type, reference, id }) {
  const place = [location, top_m != null && `at ${figure(top_m, "m")}`].filter(Boolean).join(" ");
  const number = [[type, reference].filter(Boolean).join("\u00a0"), id].filter(Boolean).join(" ");
  return [place, number && `sample\u00a0${number}`].filter(Boolean).join(", ");
}

/** @param {string | null | undefined} moment */
export const dayAndHour = (moment) =>
  moment ? new Date(moment).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }) : "";
