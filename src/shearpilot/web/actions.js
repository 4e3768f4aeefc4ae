// The buttons that command a rig, and what each asks first.

import {
  get,
  NO_ANSWER,
  post,
  RequestError,
  reasonOf,
  rigPath,
  runPath,
  STOP_TIMEOUT_MS,
  STOPS,
  showError,
  useBench,
} from "./api.js";
import { findAll, goAfter, toast } from "./dom.js";
import { mayMove, roleName } from "./format.js";
import { ask, withdraw } from "./forms/dialog.js";
import { field } from "./forms/fields.js";
import { fold } from "./forms/layout.js";
import { choicesOf } from "./forms/schema.js";

/** @import { RigView } from "#api" */
/** @import { Question } from "./forms/dialog.js" */

const SENSOR_ANSWERS = Object.entries({ new_zero: "Give it a new zero", trust: "Trust it: the change is real" });
// The errors that already send the operator to the rig's own switch.
const NAME_THE_SWITCH = [NO_ANSWER, "service_control_did_not_answer", "service_stop_not_sent", "station_stop_failed"];
const NEEDED = { required: true };

/** @type {Record<string, (rig: RigView) => Question>} */
const QUESTIONS = {
  abort: (rig) => ({
    title: `Abort the test on ${rig.name}?`,
    detail: rig.follows_a_log
      ? "This does not stop the frame. Its log is no longer followed, and no stop will be called. The readings are kept."
      : "It cannot be resumed. The readings are kept, and the loads stay on until you unload.",
    yes: "Abort test",
  }),
  unload: (rig) => ({
    title: `Unload ${rig.name}?`,
    detail: `The drive backs the shear load off, and returns to where the last specimen began, or else to 0. An actuator then takes the normal load off; weights are for you to take off. ${
      rig.resumable_run ? rig.warning : ""
    }`,
    yes: "Unload now",
  }),
  end_stage: (rig) =>
    rig.follows_a_log
      ? {
          title: `Has the frame stopped in stage ${rig.stage}?`,
          detail: "This does not stop it. Stop it with its own controls first.",
          yes: "It has stopped",
        }
      : {
          title: `End the ${rig.phase} of stage ${rig.stage} now?`,
          detail: "The test goes on to its next step, and cannot come back.",
          yes: "End it now",
        },
  set_rate: (rig) => ({
    title: "Change the rate",
    detail: "It holds for the rest of the test.",
    yes: "Set rate",
    parts: [field("OperatorCommand.rate_mm_per_min", "Rate", NEEDED)],
    values: { rate_mm_per_min: rig.rate_mm_per_min },
  }),
  set_target: (rig) => ({
    title: "Change the target",
    detail: "Early stages stop at this fraction of the predicted peak displacement.",
    yes: "Set target",
    parts: [field("OperatorCommand.target_mobilization", "Target mobilization", NEEDED)],
    values: { target_mobilization: rig.target_mobilization },
  }),
  extend_consolidation: () => ({
    title: "Extend the consolidation",
    detail: "The present load is held for at least this much longer.",
    yes: "Extend",
    parts: [field("OperatorCommand.duration_min", "Longer by", NEEDED)],
  }),
  set_failure_limit: () => ({
    title: "Raise the failure limit",
    detail: "It holds for every stage that is still to be sheared.",
    yes: "Raise it",
    parts: [field("OperatorCommand.failure_limit_mm", "Failure limit", NEEDED)],
  }),
  shear_to_failure: (rig) => ({
    title: `Shear stage ${rig.stage} to failure?`,
    detail: "Its peak will be measured, but later stages on this specimen may no longer reach their own.",
    yes: "Shear to failure",
  }),
};

/** @type {(name: string, action: string, keys?: object) => Promise<RigView>} */
export const sendCommand = (name, action, keys) =>
  post(`${rigPath(name)}/commands`, { action, ...keys }, STOPS.includes(action) ? STOP_TIMEOUT_MS : undefined);

/** @type {(name: string, action: string, keys?: object) => Promise<unknown>} */
function commandAtOnce(name, action, keys) {
  toast("");
  return sendCommand(name, action, keys).catch((error) => toast(`${name}: ${reasonOf(error)}`));
}

/**
 * Says what the drives have confirmed, and what else may be moving.
 * @param {string} [name] Left out, all this PC's rigs
 */
export async function stopRigs(name) {
  toast(`Stopping ${name ?? "all rigs"}…`);
  let outcome;
  try {
    const /** @type {string[]} */ stopped = name
        ? await sendCommand(name, "emergency_stop").then(() => [name])
        : await post("stop", {}, STOP_TIMEOUT_MS);
    outcome = stopped.length ? `Stopped: ${stopped.join(", ")}.` : "This PC drives no rig.";
  } catch (error) {
    outcome = reasonOf(error);
    if (!NAME_THE_SWITCH.includes(RequestError.of(error).body.code ?? ""))
      outcome += " The stop is not confirmed. Use the rig's own switch.";
  }
  toast(outcome);
  // A browser that may only stop is not shown the rigs.
  const /** @type {RigView[]} */ rigs = await get("rigs").catch(() => []);
  const others = rigs.filter((rig) => (rig.read_only || (name && rig.name !== name)) && mayMove(rig));
  if (others.length) toast(`${outcome}\nStill at work: ${others.map((rig) => rig.name).join(", ")}.`);
}

/**
 * What was on the screen goes with the command, so that a late one cannot hit the next prompt or stage.
 * @type {(rig: RigView, action: string) => void}
 */
function command(rig, action) {
  const question = QUESTIONS[action]?.(rig);
  const seen = { confirm: { prompt_id: rig.prompt_id }, shear_to_failure: { stage_number: rig.stage } }[action];
  if (!question) return void commandAtOnce(rig.name, action, seen);
  ask({ ...question, about: `${rig.name} ${action}` }, async (values) => {
    if (action === "unload") return useBench(rig.name, action);
    const /** @type {RigView} */ now = action === "end_stage" ? await get(rigPath(rig.name)) : rig;
    if (now.sample?.step !== rig.sample?.step) throw new RequestError(409, "That step has ended by itself meanwhile.");
    return sendCommand(rig.name, action, { ...seen, ...values });
  });
}

/** @param {RigView} rig A followed frame, whose operator has stopped it as called */
export const endStage = (rig) => commandAtOnce(rig.name, "end_stage");

/** @type {(error: unknown) => never} The remedy for a changed sensor is in the dialog's fold. */
function offerAnswers(error) {
  for (const details of findAll(document, "dialog details")) details.toggleAttribute("open", true);
  throw error;
}

/** @param {string} run */
export function resume(run) {
  const sensors = choicesOf("ResumeOptions.new_zero");
  const answers = sensors.map((sensor) =>
    field(sensor, roleName(sensor), { choices: SENSOR_ANSWERS, hint: "As it was" }),
  );
  const question = {
    title: "Resume the test?",
    detail: "Check that nobody is at the rig. The motor starts again where the test left off.",
    yes: "Resume test",
    parts: [
      fold("If a sensor no longer reads as it did", ...answers),
      fold(
        "If constant volume or stiffness needs more normal stress",
        field("ResumeOptions.max_normal_stress_ratio", "Maximum normal stress ratio", { hint: "As it was" }),
      ),
    ],
  };
  ask(question, (values) =>
    goAfter(async () => {
      const given = SENSOR_ANSWERS.map(([answer]) => [answer, sensors.filter((sensor) => values[sensor] === answer)]);
      const options = { ...Object.fromEntries(given), max_normal_stress_ratio: values.max_normal_stress_ratio };
      const /** @type {RigView} */ rig = await post(`${runPath(run)}/resume`, options).catch(offerAnswers);
      return rigPath(rig.name);
    }),
  );
}

/** @param {MouseEvent} click By its second half, the next prompt or another button may be under the pointer. */
function ignoreDoubleClick(click) {
  const pressed = click.target instanceof Element && click.target.closest("button");
  if (click.detail < 2 || !pressed || pressed.id === "stop" || STOPS.includes(pressed.dataset.do ?? "")) return;
  click.preventDefault();
  click.stopPropagation();
}
addEventListener("click", ignoreDoubleClick, { capture: true });

/**
 * Shows the [data-do] buttons that the rig can obey now. They are never rebuilt, so no click is lost.
 * @type {(root: HTMLElement, rig: RigView, mayOperate: boolean) => void}
 */
export function offerActions(root, rig, mayOperate) {
  for (const button of findAll(root, "[data-do]")) {
    const action = button.dataset.do ?? "";
    button.hidden = !mayOperate || rig.read_only || !rig.actions.includes(action);
    if (button.hidden && action !== "unload") withdraw(`${rig.name} ${action}`);
    if (button instanceof HTMLAnchorElement) button.href = `#/${rigPath(rig.name)}/new`;
    else
      button.onclick = () => {
        if (action === "emergency_stop") stopRigs(rig.name);
        else if (action === "resume" && rig.follows_a_log)
          post(`${runPath(rig.resumable_run ?? "")}/resume`).catch(showError);
        else if (action === "resume") resume(rig.resumable_run ?? "");
        else command(rig, action);
      };
  }
}
