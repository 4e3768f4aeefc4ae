// The form that starts a test. It is checked against the rig as it is typed.

import { get, post, problemText, RequestError, rigPath, showError, withKeys } from "../api.js";
import { fill, find, goAfter, ignoreEnterInFields, markup, showItems, tableRow } from "../dom.js";
import * as format from "../format.js";
import { ask } from "../forms/dialog.js";
import { Form } from "../forms/form.js";
import { planParts, stageEndName } from "../forms/plan.js";
import { offerSavedPlans } from "../forms/saved-plans.js";
import { procedureOf } from "../forms/specimens.js";
import { USUAL } from "../generated.js";
import { figure, fromShown, units } from "../units.js";

/** @import { FiledTestView, PlanCheck, Preview, RigView, Session } from "#api" */
/** @import { Problem } from "../api.js" */

const CHECK_AFTER_MS = 300;
const FOLLOWING =
  "You load and shear on the frame. This page warns you before each stop, and then calls it. " +
  "Give the frame's rate, so that drainage is checked and the certificate states it.";

/** In round values of the units that are shown. */
function usualPlan() {
  const [size, stresses] = units === "us" ? [2.5, [1000, 2000, 4000]] : [USUAL.box_mm, [50, 100, 200]];
  return {
    box: { size_mm: fromShown(size, "mm") },
    finish: "unload",
    stages: stresses.map((stress) => ({ normal_stress_kpa: fromShown(stress, "kPa") })),
  };
}

/** @type {(name: string, test: string, purpose?: string) => import("../app.js").View} `test` is the lab's, or empty. */
export function startView(name, test, purpose = "") {
  const root = markup`
    <form class="beside" novalidate>
      <div class="heading">
        <h1 data-text="title"></h1>
        <div class="buttons">
          <select id="saved" aria-label="Saved plan" hidden></select>
          <button type="button" id="save">Save plan</button><button type="button" id="delete" hidden>Delete a plan</button>
          <button type="button" id="clear">Clear</button>
        </div>
      </div>
      <div class="panel" id="fields"></div>
      <aside class="panel" aria-label="What the test will do">
        <p class="notice" data-tone="warn" data-text="rigNotice" hidden></p>
        <div><h2 data-text="duration"></h2><p class="muted" data-text="about"></p></div>
        <table hidden>
          <thead><tr><th>Stage</th><th>Load</th><th>Rate</th><th>Takes</th></tr></thead><tbody></tbody>
        </table>
        <p class="notice" data-tone="warn" data-text="warnings" hidden></p>
        <label class="row" id="old" hidden><input type="checkbox">All that the log holds already is of this test</label>
        <div class="buttons"><button class="primary" id="go">Start test</button><a class="button">Cancel</a></div>
      </aside>
    </form>`;
  let followsALog = false;
  const parts = planParts(Boolean(test), () => followsALog);
  const form = new Form(parts, usualPlan(), `plan ${name} ${test} ${purpose}`.trim());
  const go = find(root, "#go", HTMLButtonElement);
  let [speed, timer, checks] = [1, 0, 0];
  fill(root, { title: `New test on ${name}` });
  find(root, "#fields").append(form.root);
  find(root, "aside .buttons").before(form.error);
  find(root, "aside a", HTMLAnchorElement).href = test ? `#/tests/${test}` : `#/${rigPath(name)}`;
  root.inert = Boolean(test); // What is typed before the test's own plan has come would keep that out.
  if (test)
    takeUpTest()
      .catch(showError)
      .finally(() => root.toggleAttribute("inert", false));

  async function takeUpTest() {
    const /** @type {FiledTestView} */ { job, sample, last_plan, result } = await get(`lab/tests/${test}`, 60000);
    fill(root, { title: `${job.details.number}, ${format.sampleName(sample.details)}, on ${name}` });
    if (form.isTouched) return;
    if (!last_plan && !result) return;
    // Uploaded curves have no plan. A box that they do not give must be typed, and not assumed.
    const specimen = Object.entries(result?.specimens[0]?.given ?? {}).filter(
      ([, value]) => value !== null && value !== "",
    );
    const ofUploads = { ...usualPlan(), box: result?.box ?? {}, specimen: Object.fromEntries(specimen) };
    const plan = procedureOf(last_plan ?? ofUploads, true);
    const remedy = purpose === "one-more" && result?.results.remedy;
    if (remedy) plan.stages = [{ normal_stress_kpa: remedy.normal_stress_kpa, end: "peak_drop" }];
    form.replace(plan);
  }

  async function check() {
    const mine = ++checks;
    /** @type {{ problems: Problem[], warnings: string[], preview?: PlanCheck["preview"] }} */
    let answer = { problems: form.ownProblems(), warnings: [] };
    try {
      if (!answer.problems.length) answer = await post(`${rigPath(name)}/plans/check`, form.values);
    } catch (error) {
      answer.problems = RequestError.of(error).problems;
    }
    if (mine !== checks) return;
    if (form.isTouched) form.show(answer.problems);
    const [first] = answer.problems;
    showPreview(root, answer.preview, speed);
    if (followsALog && !first) fill(root, { duration: "Ready to follow the log", about: FOLLOWING });
    if (first) fill(root, { about: form.isTouched ? "See what is marked." : format.capital(problemText(first)) });
    fill(root, { warnings: answer.warnings.join("\n") });
  }
  const showChosenPlan = offerSavedPlans(root, form);
  form.onchange = () => {
    showChosenPlan();
    checks++;
    clearTimeout(timer);
    timer = setTimeout(check, CHECK_AFTER_MS);
  };
  find(root, "#clear").onclick = () =>
    ask({ title: "Clear the form?", detail: "All that is typed in it goes.", yes: "Clear it" }, async () =>
      form.replace(usualPlan()),
    );

  // Enter in a field must not start a motor on a half-filled form.
  root.onkeydown = ignoreEnterInFields;
  root.onsubmit = async (event) => {
    event.preventDefault();
    if (go.ariaBusy === "true") return;
    checks++;
    clearTimeout(timer);
    go.ariaBusy = "true";
    await form.submit((plan) =>
      goAfter(async () => {
        const takes_old_readings = find(root, "#old input", HTMLInputElement).checked;
        const request = { plan, test: Number(test) || undefined, takes_old_readings };
        await post(`${rigPath(name)}/runs`, request).catch(withKeys((key) => key.replace(/^plan\.?/, "")));
        form.forgetDraft();
        return rigPath(name);
      }),
    );
    go.ariaBusy = "false";
  };

  let isChecked = false;
  /** @param {Session} session */
  async function refresh(session) {
    const /** @type {RigView} */ rig = await get(rigPath(name));
    const unfinished = "This rig has an unfinished test. Once a new one starts, that one cannot be resumed here.";
    const isFree = rig.actions.includes("start") || go.ariaBusy === "true";
    fill(root, { rigNotice: isFree ? rig.resumable_run && unfinished : "The rig is in use. The plan can wait here." });
    go.disabled = !session.may_operate;
    speed = rig.speed;
    find(root, "#old").hidden = !rig.follows_a_log;
    if (rig.follows_a_log && !followsALog) {
      followsALog = true;
      delete form.values.finish;
      form.rebuild();
    }
    if (!isChecked) check();
    isChecked = true;
    return [rig];
  }
  return { root, refresh, close: () => clearTimeout(timer) };
}

/** @type {(root: HTMLElement, preview: Preview | null | undefined, speed: number) => void} */
function showPreview(root, preview, speed) {
  find(root, "aside table").hidden = !preview;
  if (!preview) return fill(root, { duration: "Not ready to start" });
  const [seconds, steps] = [preview.duration_s, preview.manual_steps];
  const sentences = [
    `Started now${speed > 1 ? `, at ${speed}× speed` : ""}, it ends about ${format.hourAfter(seconds / speed)}`,
    preview.may_take_longer ? ", or later if the soil consolidates slowly. " : ". ",
    steps ? `It needs you ${steps === 1 ? "once" : `${steps} times`}. ` : "",
    `From where it stands, the drive needs up to ${figure(preview.travel_forward_mm, "mm")} forward`,
    preview.travel_back_mm ? ` and ${figure(preview.travel_back_mm, "mm")} back.` : ".",
  ];
  fill(root, { duration: `About ${format.duration(seconds)}`, about: sentences.join("") });
  showItems(find(root, "aside tbody"), preview.stages, (stage) => {
    const mass = stage.mass_to_hang_kg != null && `hang ${figure(stage.mass_to_hang_kg, "kg")}`;
    const row = tableRow([
      String(stage.stage),
      format.joined(figure(stage.normal_force_n, "N"), mass),
      figure(stage.rate_mm_per_min, "mm/min"),
      format.duration(stage.duration_s),
    ]);
    row.title = stageEndName(stage.end);
    return row;
  });
}
