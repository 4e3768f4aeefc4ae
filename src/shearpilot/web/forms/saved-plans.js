// Choosing, saving and deleting the procedures that the service keeps.

import { get, post, remove, showError } from "../api.js";
import { element, find, toast } from "../dom.js";
import { ask } from "./dialog.js";
import { field } from "./fields.js";
import { detailsOf, procedureOf, withDetails } from "./specimens.js";

/** @import { SavedPlan } from "#api" */
/** @import { Form } from "./form.js" */

const SAVE = {
  title: "Save this plan",
  detail:
    "The procedure is kept, with the soil type and the flooding that it depends on. " +
    "The job, the sample, the people and the specimens' details are not.",
  yes: "Save",
  parts: [
    field("PlanToSave.name", "Plan's name", { wide: true }),
    field("PlanToSave.replace", "Replace a plan of that name", { wide: true }),
  ],
};

/**
 * Gives the function to call after each change of the form.
 * @param {HTMLElement} root With #saved, #save and #delete
 * @param {Form} form
 */
export function offerSavedPlans(root, form) {
  const list = find(root, "#saved", HTMLSelectElement);
  /** @type {SavedPlan[]} */
  let plans = [];
  let chosen = { name: "", procedure: "" };
  const procedureNow = () => JSON.stringify(procedureOf(form.values));

  /** The list names a plan only while the form still holds it. */
  function showChosen() {
    const isHeld = plans.some(({ name }) => name === chosen.name) && chosen.procedure === procedureNow();
    list.value = isHeld ? chosen.name : "";
  }
  /** @param {string} name */
  function hold(name) {
    chosen = { name, procedure: procedureNow() };
    showChosen();
  }
  async function reload() {
    plans = await get("plans", 30000);
    const options = plans.map(({ name, plan }) => new Option(plan ? name : `${name} (has an error)`, name));
    list.replaceChildren(element("option", { value: "", disabled: true }, "Use a saved plan…"), ...options);
    list.hidden = find(root, "#delete").hidden = !plans.length;
    showChosen();
  }

  list.onchange = () => {
    const saved = plans.find(({ name }) => name === list.value);
    showChosen();
    if (!saved?.plan) return toast(saved?.problem ?? "");
    const { plan, added, lost } = withDetails(procedureOf(saved.plan), detailsOf(form.values, form.notes.fromAPlan));
    const use = async () => {
      form.replace(plan, { fromAPlan: added });
      hold(saved.name);
    };
    if (!lost) return use();
    const whose = lost === 1 ? "one specimen" : `${lost} specimens`;
    const detail = `It has fewer specimens than the form. What is typed about ${whose} will be removed.`;
    return ask({ title: `Use ${saved.name}?`, detail, yes: "Use it" }, use);
  };
  find(root, "#save").onclick = async () => {
    if (!(await form.submit((plan) => post("plans/check", plan)))) return;
    ask({ ...SAVE, values: { name: chosen.name || undefined } }, async (keys) => {
      const /** @type {SavedPlan} */ saved = await post("plans", { ...keys, plan: procedureOf(form.values) });
      await reload();
      hold(saved.name);
    });
  };
  find(root, "#delete").onclick = () => {
    const question = {
      title: "Delete a saved plan",
      detail: "It cannot be brought back. This form, and the tests that were run with it, stay as they are.",
      yes: "Delete it",
      parts: [field("name", "Plan", { choices: plans.map(({ name }) => [name, name]), required: true, wide: true })],
      values: { name: list.value || undefined },
    };
    ask(question, ({ name }) => remove(`plans/${encodeURIComponent(name)}`).finally(reload));
  };
  reload().catch(showError);
  return showChosen;
}
