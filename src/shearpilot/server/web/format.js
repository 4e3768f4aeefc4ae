// How figures and states are worded.

export const NONE = "–";
const ENDED = ["completed", "aborted", "faulted", "interrupted"];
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
};

export function figure(value, digits, unit) {
  if (value == null) return NONE;
  return `${(Number(value.toFixed(digits)) + 0 || 0).toFixed(digits)}${unit === "°" ? "" : "\u00a0"}${unit}`;
}
export const kpa = (value) => figure(value, 1, "kPa");
export const mm = (value) => figure(value, 2, "mm");
export const capital = (word) => word.charAt(0).toUpperCase() + word.slice(1);
export const joined = (...parts) => parts.filter(Boolean).join(" · ");

export function duration(seconds) {
  if (seconds == null) return NONE;
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${Math.floor(minutes / 1440)} d ${Math.floor((minutes % 1440) / 60)} h`;
}

export function elapsed(seconds) {
  const twoDigits = (value) => String(Math.floor(value)).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${twoDigits((seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
}

/** Time on the test's clock as it passes in the room. They differ on a sped-up simulator. */
export const realTime = (rig, seconds) => (seconds == null || !isLive(rig) ? NONE : duration(seconds / rig.speed));

export const hasEnded = (rig) => ENDED.includes(rig.state);
export const isLive = (rig) => rig.stage != null && !hasEnded(rig);
export const isStale = (rig) => Boolean(rig.problem) || !rig.online;
export const toneOf = (rig) => (rig.problem ? "bad" : (TONES[rig.state] ?? "none"));
export const stateOf = (rig) => (rig.problem && rig.online ? "Stale" : capital(rig.state));

export const verdictTone = (verdict) => ({ sound: "good", doubtful: "warn", invalid: "bad" })[verdict] ?? "none";
export const verdictOf = ({ verdict }) => verdict && `Verdict: ${verdict}`;

export function noticeOf(rig) {
  const resumable = rig.resumable_run && rig.state === "interrupted" && "The test can be resumed.";
  return [rig.problem, rig.prompt, rig.reason && capital(rig.reason), resumable].filter(Boolean).join("\n");
}

export function testOf(rig) {
  const simulated = rig.simulated && `Simulated${rig.speed > 1 ? ` at ${Math.round(rig.speed)}× speed` : ""}`;
  return joined(rig.read_only && `On ${rig.pc}`, rig.test_name, rig.specimen_name, simulated);
}

export function envelopeText(envelope) {
  if (!envelope) return "";
  const basis = envelope.basis === "predicted" ? ", with predicted peaks" : "";
  return `c′ ${kpa(envelope.cohesion_kpa)}, φ′ ${figure(envelope.friction_angle_deg, 1, "°")}${basis}`;
}
