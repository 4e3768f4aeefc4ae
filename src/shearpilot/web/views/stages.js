// The stages of a running test, and changing them.

import { sendCommand } from "../actions.js";
import { get, rigPath, withKeys } from "../api.js";
import { badge, button, element, fill, find, markup, showItems } from "../dom.js";
import * as format from "../format.js";
import { ask } from "../forms/dialog.js";
import { field } from "../forms/fields.js";
import { stageEndName, stageParts } from "../forms/plan.js";
import { specOf } from "../forms/schema.js";
import { rounded } from "../units.js";
import { addHeading } from "./heading.js";

/** @import { RigView, Session } from "#api" */
/** @import { Values } from "../forms/form.js" */
/** @import { Choice } from "../forms/fields.js" */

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
  /** @type {{ key?: string, stages: Values[] }} */
  let known = { stages: [] };

  /** @param {Session} session */
  async function refresh(session) {
    const /** @type {RigView} */ rig = await get(rigPath(name));
    const key = JSON.stringify([rig.run, rig.plan_revision, rig.rate_mm_per_min, rig.target_mobilization]);
    if (rig.stage && key !== known.key) {
      const /** @type {{ stages: Values[] }} */ plan = await get(`${rigPath(name)}/plan`);
      known = { key, stages: plan.stages };
    }
    const stages = rig.stage ? known.stages : [];
    const mayChange = session.may_operate && rig.actions.includes("add_stage");
    const rows = stages.map((stage) => ({
      stage,
      present: rig.stage,
      state: rig.state,
      revision: rig.plan_revision,
      mayChange,
    }));
    showHeading(rig, session);
    showItems(find(root, ".rows"), rows, ({ stage }, index) => stageRow(rig, stage, index + 1, mayChange));
    Object.assign(find(root, "#add"), { hidden: !mayChange, onclick: () => addStage(rig, stages) });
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

/** @type {(rig: RigView, action: string, keys: object) => Promise<unknown>} */
const change = (rig, action, keys) =>
  sendCommand(rig.name, action, { ...keys, plan_revision: rig.plan_revision }).catch(
    withKeys((key) => key.replace(/^(stage|stages\[\d+]|shear)\./, "")),
  );

/** @type {(rig: RigView, stage: Values, number: number, mayChange: boolean) => HTMLElement} */
function stageRow(rig, stage, number, mayChange) {
  const present = rig.stage ?? 0;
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
    button("Alter", () => alterStage(rig, stage, number), { ariaLabel: `Alter stage ${number}` }),
    button("Drop", () => dropStage(rig, number), { ariaLabel: `Drop stage ${number}`, className: "danger" }),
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

/** @type {(rig: RigView, stages: Values[]) => void} */
function addStage(rig, stages) {
  /** @type {Choice[]} */
  const places = stages.map((_, index) => [index + 1, `Before stage ${index + 1}`]);
  const place = field("OperatorCommand.stage_number", "Place", {
    choices: places.slice(rig.stage ?? 0),
    hint: "At the end",
  });
  const question = {
    title: "Add a stage",
    detail: "A specimen's last stage is the one that goes to failure, so the stage before may now stop early.",
    yes: "Add stage",
    parts: stageParts("As in the plan").toSpliced(1, 0, place),
  };
  ask(question, ({ stage_number, ...stage }) => change(rig, "add_stage", { stage_number, stage }));
}

/** @type {(rig: RigView, before: Values, number: number) => void} */
function alterStage(rig, before, number) {
  const question = {
    title: `Alter stage ${number}`,
    detail: "It has not begun.",
    yes: "Alter stage",
    parts: stageParts(),
    values: before,
  };
  ask(question, (after) => {
    const altered = Object.keys(before)
      .map((key) => [key, after[key] ?? specOf(`Stage.${key}`).default ?? null])
      .filter(([key, value]) => key === "normal_stress_kpa" || JSON.stringify(value) !== JSON.stringify(before[key]));
    return change(rig, "alter_stage", { stage_number: number, stage: Object.fromEntries(altered) });
  });
}

/** @type {(rig: RigView, number: number) => void} */
function dropStage(rig, number) {
  const detail = "If it is its specimen's last, the stage before goes to failure in its place.";
  ask({ title: `Drop stage ${number}?`, detail, yes: "Drop stage" }, () =>
    change(rig, "drop_stage", { stage_number: number }),
  );
}
