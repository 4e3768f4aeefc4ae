// Keeping an idle rig connected, and the controls that move and load it.

import { get, post, rigPath, STOP_PATIENCE_MS } from "../api.js";
import { fill, find, findAll, markup } from "../dom.js";
import * as format from "../format.js";
import { ask } from "../forms/dialog.js";
import { Form } from "../forms/form.js";
import { number } from "../forms/parts.js";
import { complain, sentence } from "../wording.js";

/** @import { BenchView, RigFacts, Session } from "#api" */
/** @import { Question } from "../forms/dialog.js" */

const LONGEST_JOG_MM = 5;
const USUAL_JOG_MM_PER_MIN = 2;
const HEARTBEAT_MS = 200;
const UNFINISHED =
  "An unfinished test is on this rig. Moving the drive or changing the load can end the chance to resume it.";

/** @type {(name: string, action: string, keys?: object, patienceMs?: number) => Promise<BenchView>} */
export const useBench = (name, action, keys, patienceMs) =>
  post(`${rigPath(name)}/bench`, { action, ...keys }, patienceMs);

/**
 * Only an operator who is looking keeps the rig connected.
 * @type {(name: string, session: Session) => Promise<BenchView>}
 */
export async function watchBench(name, session) {
  const look = () => /** @type {Promise<BenchView>} */ (get(`${rigPath(name)}/bench`));
  if (!session.may_operate || document.hidden) return look();
  return useBench(name, "watch", {}, STOP_PATIENCE_MS).catch(async (refusal) => {
    const view = await look();
    return format.isLive(view.rig) ? view : { ...view, bench: { ...view.bench, problem: refusal.message } };
  });
}

/** @type {(hasActuator: boolean) => Question} */
export const directionsQuestion = (hasActuator) => ({
  title: "Try the directions",
  detail: "The drive goes forward and back, and each sensor must follow the right way. Use a dummy specimen.",
  yes: "Try them",
  parts: [
    number("distance_mm", "Move by", "mm", { required: true }),
    ...(hasActuator ? [number("force_n", "Add a normal load of", "N", { hint: "none" })] : []),
  ],
  values: { distance_mm: 0.2 },
});

/** @type {Record<string, (facts: RigFacts) => Question>} */
const QUESTIONS = {
  go_to: () => ({
    title: "Go to a position",
    detail: "As the drive counts. It stops there, or on Stop, or if every page is closed.",
    yes: "Go",
    parts: [
      number("position_mm", "Position", "mm", { required: true, signed: true }),
      number("rate_mm_per_min", "Rate", "mm/min", { hint: "as usual" }),
    ],
  }),
  seat: () => ({
    title: "Seat the box",
    detail: "The drive creeps forward until it touches the box, and then backs the force off.",
    yes: "Seat it",
    parts: [number("force_n", "Force of contact", "N", { hint: "just above the noise" })],
  }),
  set_load: ({ limits }) => ({
    title: "Set the normal load",
    detail: `Keep your hands clear. The rig takes up to ${format.rounded(limits.max_normal_force_n, "N")}.`,
    yes: "Set load",
    parts: [number("force_n", "Normal load", "N", { required: true })],
  }),
  try_directions: (facts) => directionsQuestion(facts.has_actuator),
};

/**
 * The drive moves only while the button is down, and the service stops it if this page falls silent.
 * @type {(held: HTMLElement, name: string, begin: (send: (keys: object) => Promise<unknown>) => unknown, signal: AbortSignal) => void}
 */
function jogWhileHeld(held, name, begin, signal) {
  let heartbeat = 0;
  let mayBeJogging = false; // Otherwise letting go would stop a test that another program runs on this rig.
  const stop = () => mayBeJogging && useBench(name, "stop", {}, STOP_PATIENCE_MS).catch(complain);

  function press() {
    if (heartbeat) return;
    held.ariaPressed = "true";
    const mine = setInterval(() => useBench(name, "keep_jogging", {}, STOP_PATIENCE_MS).catch(release), HEARTBEAT_MS);
    heartbeat = mine;
    mayBeJogging = false;
    begin(async (keys) => {
      mayBeJogging = true;
      await useBench(name, "jog", keys).catch((refusal) => {
        if (heartbeat !== mine) return;
        mayBeJogging = !refusal.status;
        throw refusal;
      });
      if (!heartbeat) stop(); // The first stop may have overtaken the jog.
    });
  }
  function release() {
    if (!heartbeat) return;
    clearInterval(heartbeat);
    heartbeat = 0;
    held.ariaPressed = "false";
    stop();
  }
  held.onpointerdown = (event) => {
    held.releasePointerCapture(event.pointerId); // or a finger that slides off would still hold it
    if (event.button === 0) press();
  };
  held.onkeydown = (event) => {
    if (![" ", "Enter"].includes(event.key)) return;
    event.preventDefault();
    if (!event.repeat) press();
  };
  held.oncontextmenu = (event) => event.preventDefault();
  for (const end of ["pointerup", "pointercancel", "pointerleave", "keyup", "blur"])
    held.addEventListener(end, release);
  addEventListener("blur", release, { signal });
  document.addEventListener("visibilitychange", release, { signal });
  signal.addEventListener("abort", release);
}

/** @param {string} name */
export function handControls(name) {
  const root = markup`
    <section class="panel stack by-hand" hidden>
      <h2>Move and load</h2>
      <p class="notice" data-tone="warn" data-text="unfinished" hidden></p>
      <div class="jog">
        <button type="button" data-way="-1" aria-pressed="false"><span aria-hidden="true">◀&nbsp;</span>Jog back</button>
        <button type="button" data-way="1" aria-pressed="false">Jog forward<span aria-hidden="true">&nbsp;▶</span></button>
      </div>
      <p class="muted" data-text="bound"></p>
      <div class="buttons">
        <button type="button" data-ask="seat">Seat the box</button>
        <button type="button" data-ask="set_load">Set the load</button>
        <button type="button" data-ask="go_to">Go to a position</button>
        <button type="button" data-ask="try_directions">Try the directions</button>
      </div>
      <p class="notice" role="status" data-text="outcome" hidden></p>
    </section>`;
  const closing = new AbortController();
  /** @type {RigFacts | undefined} */
  let facts;
  let warning = "";

  async function build() {
    const /** @type {RigFacts} */ known = await get(`${rigPath(name)}/facts`);
    const rate = { rate_mm_per_min: Math.min(USUAL_JOG_MM_PER_MIN, known.limits.max_rate_mm_per_min) };
    const form = new Form([number("rate_mm_per_min", "Jog rate", "mm/min", { required: true })], rate, `jog ${name}`);
    form.onchange = () => form.show([]);
    find(root, ".jog").append(form.root);
    find(root, ".jog").after(form.refusal);
    fill(root, { bound: `Hold the button down. One press moves ${format.rounded(LONGEST_JOG_MM, "mm", 2)} at most.` });
    for (const held of findAll(root, "[data-way]")) {
      const distance_mm = LONGEST_JOG_MM * Number(held.dataset.way);
      jogWhileHeld(held, name, (send) => form.submit((values) => send({ ...values, distance_mm })), closing.signal);
    }
    for (const opener of findAll(root, "[data-ask]")) {
      const action = opener.dataset.ask ?? "";
      const question = QUESTIONS[action]?.(known);
      opener.hidden = !(action === "set_load" ? known.has_actuator : known.can_move);
      opener.onclick = () =>
        question &&
        ask({ ...question, detail: `${question.detail} ${warning}` }, (keys) => useBench(name, action, keys));
    }
    for (const part of findAll(root, ".jog, [data-text=bound]")) part.hidden = !known.can_move;
    facts = known;
  }
  const built = build().catch(complain);

  /** @type {(view: BenchView, session: Session) => Promise<void>} */
  async function show({ rig, bench }, session) {
    await built;
    root.hidden = !(facts?.can_move || facts?.has_actuator) || !session.may_operate || format.isLive(rig);
    warning = rig.resumable_run ? UNFINISHED : "";
    fill(root, { unfinished: warning, outcome: bench.outcome && sentence(bench.outcome) });
    find(root, "[data-text=outcome]").dataset.tone = bench.has_failed ? "bad" : "done";
  }
  return { root, show, close: () => closing.abort() };
}
