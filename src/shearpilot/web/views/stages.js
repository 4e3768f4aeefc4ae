// The stages of a running test, and changing them.

import { sendCommand } from "../actions.js";
import { get, rigPath, withKeys } from "../api.js";
import { badge, button, element, fill, find, markup, showItems } from "../dom.js";
import * as format from "../format.js";
import { ask } from "../forms/dialog.js";
import { field } from "../forms/fields.js";
import { stageEndName, stageParts } from "../forms/plan.js";
import { rounded } from "../units.js";
import { addHeading } from "./heading.js";

/** @import { RigView, Session } from "#api" */
/** @import { Values } from "../forms/form.js" */
/** @import { Choice } from "../forms/fields.js" */

/** @typedef {{ shear: Values, stages: Values[] }} Plan With every default filled in */

const /** @type {Plan} */ NO_PLAN = { shear: {}, stages: [] };
const BY_PREDICTION = ["mobilization", "interval"];
const AT_FAILURE = ["peak_drop", "limit"];
/** @type {(() => Promise<unknown>) | undefined} */
let refreshNow;

/** @type {(name: string) => import("../app.js").View} */
export function stagesView(name) {
  const root = markup`
    <section class="stack">
      <p class="notice" data-tone="warn" role="status" data-text="notice" hidden></p>
      <ol class="rows"></ol>
      <div class="buttons">
        <button type="button" id="add" class="primary" hidden>Add a stage</button>
        <button type="button" data-do="extend_consolidation" hidden>Extend the consolidation</button>
        <button type="button" data-do="set_failure_limit" hidden>Raise the failure limit</button>
        <button type="button" data-do="shear_to_failure" hidden>Shear this stage to failure</button>
      </div>
      <p class="muted" data-text="about"></p>
    </section>`;
  const showHeading = addHeading(root, name, "stages");
  /** @type {{ key?: string, plan: Plan }} */
  let known = { plan: NO_PLAN };

  /** @param {Session} session */
  async function refresh(session) {
    refreshNow = () => refresh(session).catch(() => {}); // The next poll reports a failure.
    const /** @type {RigView} */ rig = await get(rigPath(name));
    const key = JSON.stringify([rig.run, rig.plan_revision, rig.rate_mm_per_min, rig.target_mobilization]);
    if (rig.stage && key !== known.key) known = { key, plan: await get(`${rigPath(name)}/plan`) };
    const plan = rig.stage ? known.plan : NO_PLAN;
    const mayChange = session.may_operate && rig.actions.includes("add_stage");
    const rows = plan.stages.map((stage) => ({
      stage,
      shear: plan.shear,
      sheared: rig.stage_verdicts,
      present: rig.stage,
      state: rig.state,
      revision: rig.plan_revision,
      mayChange,
    }));
    showHeading(rig, session);
    showItems(find(root, ".rows"), rows, (_, index) => stageRow(rig, plan, index + 1, mayChange));
    Object.assign(find(root, "#add"), { hidden: !mayChange, onclick: () => addStage(rig, plan) });
    fill(root, {
      notice: format.noticeOf(rig),
      about: format.isLive(rig)
        ? format.joined(format.finishOf(rig), "Each change is checked against the rig, and recorded.")
        : "No test is running on this rig.",
    });
    return [rig];
  }
  return { root, rig: name, refresh };
}

/**
 * It ends once the list shows the change. Until then, the list's buttons are for the plan as it was.
 * @type {(rig: RigView, action: string, keys: object) => Promise<unknown>}
 */
const change = (rig, action, keys) =>
  sendCommand(rig.name, action, { ...keys, plan_revision: rig.plan_revision }).then(
    () => refreshNow?.(),
    withKeys((key) => key.replace(/^(stage|stages\[\d+]|shear)\./, "")),
  );

/** @type {(rig: RigView, plan: Plan, number: number, mayChange: boolean) => HTMLElement} */
function stageRow(rig, plan, number, mayChange) {
  const [stage = {}, present] = [plan.stages[number - 1], rig.stage ?? 0];
  const state =
    number === present
      ? badge(format.isLive(rig) ? "Now" : "Last", "good")
      : badge(number < present ? "Done" : "To come", "none");
  const rate = stage.rate_mm_per_min === "auto" ? "Drained rate" : rounded(stage.rate_mm_per_min, "mm/min");
  const about = format.joined(
    stage.specimen && number > 1 && "Fresh specimen",
    `Ends ${stageEndName(stage.end).toLowerCase()}`,
    number >= present && rate,
    `Failure limit ${rounded(stage.failure_limit_mm, "mm")}`,
  );
  const heading = element("h2", {}, `Stage ${number} · ${rounded(stage.normal_stress_kpa, "kPa")}`);
  const buttons = [
    button("Alter", () => alterStage(rig, plan, number), { ariaLabel: `Alter stage ${number}` }),
    button("Drop", () => dropStage(rig, plan, number), { ariaLabel: `Drop stage ${number}`, className: "danger" }),
  ];
  return element(
    "li",
    { className: "panel" },
    element(
      "div",
      { className: "title" },
      element("div", { className: "row" }, heading, state),
      element("p", { className: "muted" }, about),
    ),
    element("span", { className: "buttons" }, ...(mayChange && number > present ? buttons : [])),
  );
}

/** @type {(plan: Plan, number: number) => boolean} */
const isLastOfSpecimen = ({ stages }, number) => number === stages.length || Boolean(stages[number]?.specimen);

/**
 * The stage has been sheared and stopped early, so its specimen needs a later stage to reach failure.
 * @type {(rig: RigView, plan: Plan, number: number) => boolean}
 */
const hasStoppedEarly = (rig, plan, number) =>
  number in rig.stage_verdicts && !AT_FAILURE.includes(plan.stages[number - 1]?.end) && !isLastOfSpecimen(plan, number);

/** @type {(rig: RigView, plan: Plan) => import("../forms/form.js").Part[]} */
function partsOfAStage(rig, plan) {
  const label = `Stage ${rig.stage} has stopped early. Its specimen may be unloaded without failing`;
  const when = (/** @type {import("../forms/form.js").Place} */ stage) => stage.at("specimen").value;
  const consent = field("OperatorCommand.unload_unfailed", label, { wide: true, when });
  return stageParts(plan.shear).toSpliced(-1, 0, ...(hasStoppedEarly(rig, plan, rig.stage ?? 0) ? [consent] : []));
}

/** @type {(rig: RigView, plan: Plan) => void} */
function addStage(rig, plan) {
  /** @type {Choice[]} */
  const places = plan.stages.map((_, index) => [index + 1, `Before stage ${index + 1}`]);
  const place = field("OperatorCommand.stage_number", "Place", {
    choices: places.slice(rig.stage ?? 0),
    hint: "At the end",
  });
  const hasFailed = plan.stages.length in rig.stage_verdicts && AT_FAILURE.includes(plan.stages.at(-1)?.end);
  const question = {
    title: "Add a stage",
    detail: hasFailed
      ? "This specimen has been sheared to failure. Only a fresh one can give another peak."
      : "A specimen's last stage is the one that goes to failure, so the stage before may now stop early.",
    yes: "Add stage",
    parts: partsOfAStage(rig, plan).toSpliced(1, 0, place),
    values: { holds: plan.shear.holds, cycles: plan.shear.cycles },
  };
  ask(question, ({ stage_number, unload_unfailed, ...stage }) =>
    change(rig, "add_stage", { stage_number, unload_unfailed, stage: { cycles: null, ...stage } }),
  );
}

/** @type {(rig: RigView, plan: Plan, number: number) => void} */
function alterStage(rig, plan, number) {
  const before = plan.stages[number - 1] ?? {};
  const question = {
    title: `Alter stage ${number}`,
    detail: "It has not begun.",
    yes: "Alter stage",
    parts: partsOfAStage(rig, plan),
    values: before,
  };
  const /** @type {Values} */ ifEmptied = { ...plan.shear, cycles: null };
  ask(question, ({ unload_unfailed, ...after }) => {
    const altered = Object.keys(before)
      .map((key) => [key, after[key] ?? ifEmptied[key] ?? null])
      .filter(([key, value]) => key === "normal_stress_kpa" || JSON.stringify(value) !== JSON.stringify(before[key]));
    return change(rig, "alter_stage", { stage_number: number, unload_unfailed, stage: Object.fromEntries(altered) });
  });
}

/** @type {(rig: RigView, plan: Plan, number: number) => void} */
function dropStage(rig, plan, number) {
  const before = number - 1;
  const endsItsSpecimen = isLastOfSpecimen(plan, number) && !isLastOfSpecimen(plan, before);
  const isTooLate = endsItsSpecimen && hasStoppedEarly(rig, plan, before);
  let detail = "The other stages stay as they are.";
  if (isTooLate)
    detail = `Stage ${before} has already stopped early, and cannot go on. The specimen will be unloaded without failing.`;
  else if (endsItsSpecimen && BY_PREDICTION.includes(plan.stages[before - 1]?.end))
    detail = `Stage ${before} goes to failure in its place.`;
  ask({ title: `Drop stage ${number}?`, detail, yes: "Drop stage" }, () =>
    change(rig, "drop_stage", { stage_number: number, unload_unfailed: isTooLate || undefined }),
  );
}
