// A rig with no test: keeping it connected, zeroing its sensors, and moving and loading it by hand.

import { get, reasonOf, rigPath, STOP_TIMEOUT_MS, showError, useBench } from "../api.js";
import { button, element, fill, find, findAll, markup, showItems } from "../dom.js";
import * as format from "../format.js";
import { isLive, roleName } from "../format.js";
import { ask } from "../forms/dialog.js";
import { field } from "../forms/fields.js";
import { Form } from "../forms/form.js";
import { specOf } from "../forms/schema.js";
import { USUAL } from "../generated.js";
import { figure, rounded } from "../units.js";
import { addHeading } from "./heading.js";
import { readings } from "./readings.js";

/** @import { BenchReport, BenchView, RigFacts, Session } from "#api" */
/** @import { Question } from "../forms/dialog.js" */

const HEARTBEAT_MS = 200;
const FINGER_STAYS_MS = 5000;
const AT_HAND = { shear_force: "Shear force", normal_force: "Normal force", shear_drive: "Position" };
export const UNFINISHED =
  "An unfinished test is on this rig. Moving the drive or changing the load can end the chance to resume it.";

/**
 * Only an operator who is looking keeps the rig connected.
 * @type {(name: string, session: Session) => Promise<BenchView>}
 */
export async function watchBench(name, session) {
  const look = () => /** @type {Promise<BenchView>} */ (get(`${rigPath(name)}/bench`));
  if (!session.may_operate || document.hidden) return look();
  return useBench(name, "watch", {}, STOP_TIMEOUT_MS).catch(async (error) => {
    const view = await look();
    return format.isLive(view.rig) ? view : { ...view, bench: { ...view.bench, problem: reasonOf(error) } };
  });
}

/** @type {(hasActuator: boolean) => Question} */
export const directionsQuestion = (hasActuator) => ({
  title: "Try the directions",
  detail: "The drive goes forward and back, and each sensor must follow the right way. Use a dummy specimen.",
  yes: "Try them",
  parts: [
    field("BenchCommand.distance_mm", "Move by", { required: true }),
    ...(hasActuator ? [field("BenchCommand.force_n", "Add a normal load of", { hint: "none" })] : []),
  ],
  values: { distance_mm: USUAL.trial_move_mm },
});

/** @type {Record<string, (facts: RigFacts) => Question>} */
const QUESTIONS = {
  go_to: () => ({
    title: "Go to a position",
    detail: "As the drive counts. It stops there, or on Stop, or if every page is closed.",
    yes: "Go",
    parts: [
      field("BenchCommand.position_mm", "Position", { required: true }),
      field("BenchCommand.rate_mm_per_min", "Rate", { hint: "as usual" }),
    ],
  }),
  seat: () => ({
    title: "Seat the box",
    detail: "The drive creeps forward until it touches the box, and then backs the force off.",
    yes: "Seat it",
    parts: [field("BenchCommand.force_n", "Force of contact", { hint: "just above the noise" })],
  }),
  set_load: ({ limits }) => ({
    title: "Set the normal load",
    detail: `Keep your hands clear. The rig takes up to ${rounded(limits.max_normal_force_n, "N")}.`,
    yes: "Set load",
    parts: [field("BenchCommand.force_n", "Normal load", { required: true })],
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
  const stop = () => mayBeJogging && useBench(name, "stop", {}, STOP_TIMEOUT_MS).catch(showError);

  function press() {
    if (heartbeat) return;
    held.ariaPressed = "true";
    const mine = setInterval(() => useBench(name, "keep_jogging", {}, STOP_TIMEOUT_MS).catch(release), HEARTBEAT_MS);
    heartbeat = mine;
    mayBeJogging = false;
    begin(async (keys) => {
      mayBeJogging = true;
      await useBench(name, "jog", keys).catch((error) => {
        if (heartbeat !== mine) return;
        mayBeJogging = !error.status;
        throw error;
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
      <p class="notice" data-tone="warn" data-text="shared" hidden></p>
      <p class="notice" data-tone="warn" data-text="unfinished" hidden></p>
      <div class="at-hand">
        <dl class="figures live"></dl>
        <div class="answer" role="status" aria-label="The rig's answer" tabindex="0">
          <p class="notice" data-text="outcome" hidden></p>
        </div>
      </div>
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
    </section>`;
  const closing = new AbortController();
  /** @type {RigFacts | undefined} */
  let facts;
  let warning = "";
  let jogError = ""; // of the last jog
  let touchedAt = -Infinity;
  const jog = find(root, ".jog");
  for (const type of ["pointerdown", "pointerup"])
    root.addEventListener(type, () => {
      touchedAt = performance.now();
    });

  /** @param {BenchReport} [bench] */
  function showAnswer(bench) {
    fill(root, { outcome: jogError || bench?.outcome });
    find(root, "[data-text=outcome]").dataset.tone = jogError || bench?.has_failed ? "bad" : "done";
  }

  /**
   * Not the form's own submit, which would scroll to the error, and bring another button under the finger.
   * @type {(form: Form, send: (values: object) => Promise<unknown>) => Promise<void>}
   */
  async function sendJog(form, send) {
    jogError = form.ownProblems().map(({ message }) => `Jog rate: ${message}`)[0] ?? "";
    try {
      if (!jogError) await send(form.values);
    } catch (error) {
      jogError = reasonOf(error);
    }
    if (jogError) showAnswer();
  }

  async function build() {
    const /** @type {RigFacts} */ known = await get(`${rigPath(name)}/facts`);
    const rate = { rate_mm_per_min: Math.min(USUAL.jog_rate_mm_per_min, known.limits.max_rate_mm_per_min) };
    const form = new Form([field("BenchCommand.rate_mm_per_min", "Jog rate", { required: true })], rate, `jog ${name}`);
    form.onchange = () => {
      jogError = "";
    };
    jog.append(form.root);
    const { maximum: maximumMm = 0 } = specOf("BenchCommand.distance_mm");
    fill(root, { bound: `Hold the button down. One press moves ${rounded(maximumMm, "mm", 2)} at most.` });
    for (const held of findAll(root, "[data-way]")) {
      const distance_mm = maximumMm * Number(held.dataset.way);
      jogWhileHeld(held, name, (send) => sendJog(form, (values) => send({ ...values, distance_mm })), closing.signal);
    }
    for (const opener of findAll(root, "[data-ask]")) {
      const action = opener.dataset.ask ?? "";
      const question = QUESTIONS[action]?.(known);
      opener.hidden = !(action === "set_load" ? known.has_actuator : known.can_move);
      opener.onclick = () => {
        jogError = "";
        if (question)
          ask({ ...question, detail: `${question.detail} ${warning}` }, (keys) => useBench(name, action, keys));
      };
    }
    for (const part of findAll(root, ".jog, [data-text=bound]")) part.hidden = !known.can_move;
    fill(root, { shared: known.warnings.join("\n") });
    facts = known;
  }
  const built = build().catch(showError);

  /** @param {BenchReport} bench */
  function showFigures({ values = [] }) {
    const rowOf = (/** @type {string} */ role) => values.find((row) => row.role === role);
    const figures = Object.entries(AT_HAND).flatMap(([role, words]) => {
      const row = rowOf(role) ?? (role === "shear_drive" ? rowOf("horizontal_gauge") : undefined);
      return row || role !== "normal_force" ? [[words, figure(row?.value, row?.unit ?? "", 1)]] : [];
    });
    showItems(find(root, ".figures"), figures, ([words = "", value = ""]) =>
      element("div", {}, element("dt", {}, words), element("dd", {}, value)),
    );
  }

  /**
   * Whatever `showTheRest` adds or removes above them, the buttons stay under the finger.
   * @type {(view: BenchView, session: Session, showTheRest: () => void) => Promise<void>}
   */
  async function show({ rig, bench }, session, showTheRest) {
    await built;
    const { top } = jog.getBoundingClientRect();
    showTheRest();
    root.hidden = !(facts?.can_move || facts?.has_actuator) || !session.may_operate || format.isLive(rig);
    warning = rig.resumable_run ? UNFINISHED : "";
    fill(root, { unfinished: warning });
    showFigures(bench);
    if (bench.doing && bench.doing !== "jog") jogError = "";
    showAnswer(bench);
    const isInUse = bench.doing === "jog" || performance.now() - touchedAt < FINGER_STAYS_MS;
    if (isInUse && top && !root.hidden) scrollBy(0, jog.getBoundingClientRect().top - top);
  }
  return { root, show, close: () => closing.abort() };
}

/** @type {(name: string) => import("../app.js").View} */
export function benchView(name) {
  const root = markup`<section class="stack"><p class="panel empty" data-text="empty" hidden></p></section>`;
  const showHeading = addHeading(root, name, "bench");
  let mayOperate = false;

  /** @param {string} sensor */
  function zeroButton(sensor) {
    const words = `Zero the ${roleName(sensor).toLowerCase()}`;
    const unloaded = sensor.endsWith("force") ? "Nothing may press on it now. " : "";
    const question = {
      title: `${words}?`,
      detail:
        sensor === "shear_drive"
          ? "It will count from where it stands, and so will the travel limits. Align the halves of the box first."
          : `${unloaded}What it reads now becomes 0, and the change is kept with its calibrations.`,
      yes: "Zero it",
    };
    const zero = () => ask(question, () => useBench(name, "zero", { sensor }));
    return mayOperate ? [button("Zero", zero, { ariaLabel: words })] : [];
  }
  const [values, controls] = [readings(zeroButton), handControls(name)];
  root.append(values.root, controls.root);

  /** @param {Session} session */
  async function refresh(session) {
    const view = await watchBench(name, session);
    const { rig, bench } = view;
    mayOperate = session.may_operate;
    const waiting = mayOperate ? "Connecting…" : "The readings show while an operator has this view open.";
    await controls.show(view, session, () => {
      showHeading(rig, session);
      values.show(isLive(rig) ? undefined : bench);
      fill(root, {
        empty: isLive(rig) ? "A test is running on this rig." : !bench.connected && !bench.problem && waiting,
      });
    });
    return [rig];
  }
  return { root, rig: name, refresh, close: controls.close };
}
