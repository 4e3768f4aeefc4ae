// Which part of a plan is its procedure, and how each specimen keeps its own details as the stages change.
// In a form, the plan's `specimen` is the first one. A later stage's own `specimen` takes from it what it lacks.

import { keysOf, specOf } from "./schema.js";

/** @import { Values } from "./form.js" */

/** The keys of these tables that set how a test is run. All their others are facts about one test. */
const OF_THE_PROCEDURE = { project: ["standard"], sample: [], specimen: ["soil_type", "submerged"] };
const NEVER_SHARED = ["name", "wet_mass_g", "dry_mass_g", "final_wet_mass_g"];
const MEASURED_ON_EACH = [...NEVER_SHARED, "height_mm", "depth_m"];
const FILLED_IN_BY_A_RUN = { corrections: ["measured"], prediction: ["learned", "validation"] };

/** @type {(table: Values | undefined, keeps: (key: string, value: any) => boolean) => Values} */
const only = (table, keeps) =>
  Object.fromEntries(Object.entries(table ?? {}).filter(([key, value]) => keeps(key, value)));

/** @type {(plan: Values) => Values[]} The stages that begin a specimen, after the first. */
const laterStarts = (plan) => plan.stages.slice(1).filter((/** @type {Values} */ stage) => stage.specimen);

/**
 * A copy with no fact about the test that it came from.
 * @param {Values} whole
 * @param {boolean} [isSameSample] What is true of all its soil is then kept.
 */
export function procedureOf(whole, isSameSample = false) {
  const { name: _, ...plan } = structuredClone(whole);
  const ofTheSoil = keysOf("Specimen").filter((key) => !MEASURED_ON_EACH.includes(key));
  const kept = { ...OF_THE_PROCEDURE, ...(isSameSample ? { specimen: ofTheSoil } : {}) };
  if (plan.stages[0].specimen) makeFirst(plan);
  for (const [table, keys] of /** @type {[string, string[]][]} */ (Object.entries(kept))) {
    plan[table] = only(plan[table], (key) => keys.includes(key));
    if (!Object.keys(plan[table]).length) delete plan[table];
  }
  for (const stage of laterStarts(plan)) stage.specimen = only(stage.specimen, (key) => kept.specimen.includes(key));
  for (const [table, keys] of Object.entries(FILLED_IN_BY_A_RUN)) for (const key of keys) delete plan[table]?.[key];
  return plan;
}

/**
 * What a person has typed about this test: its name, its tables, and its later specimens in order.
 * @param {Values} plan
 * @param {Values} [fromAPlan] What the last saved plan gave, in the same form
 */
export function detailsOf(plan, fromAPlan = {}) {
  /** @type {(table?: Values, given?: Values) => Values} */
  const typed = (table, given) => only(table, (key, value) => value !== undefined && value !== given?.[key]);
  return {
    name: plan.name,
    project: typed(plan.project, fromAPlan.project),
    sample: typed(plan.sample),
    box: typed({ gap_mm: plan.box?.gap_mm }, fromAPlan.box),
    specimen: typed(plan.specimen, fromAPlan.specimen),
    later: laterStarts(plan).map((stage, index) => typed(stage.specimen, fromAPlan.later?.[index])),
  };
}

/**
 * The procedure with those details, what it has added to them, and how many typed specimens it has no place for.
 * @type {(procedure: Values, details: ReturnType<typeof detailsOf>) => { plan: Values, added: Values, lost: number }}
 */
export function withDetails(procedure, details) {
  const plan = structuredClone(procedure);
  const starts = laterStarts(plan);
  /** @type {(given?: Values, typed?: Values) => Values} */
  const untyped = (given, typed = {}) => only(given, (key) => !(key in typed));
  const added = {
    project: untyped(plan.project, details.project),
    box: untyped(plan.box, details.box),
    specimen: untyped(plan.specimen, details.specimen),
    later: starts.map((stage, index) => untyped(stage.specimen, details.later[index])),
  };
  plan.name = details.name;
  for (const table of /** @type {const} */ (["project", "sample", "box", "specimen"]))
    plan[table] = { ...plan[table], ...details[table] };
  for (const [index, stage] of starts.entries()) Object.assign(stage.specimen, details.later[index]);
  const lost = details.later.slice(starts.length).filter((specimen) => Object.keys(specimen).length).length;
  return { plan, added, lost };
}

/**
 * Its specimen goes with it, unless the next stage is on that specimen too.
 * @type {(plan: Values, index: number) => void}
 */
export function removeStage(plan, index) {
  const [removed] = plan.stages.splice(index, 1);
  const next = plan.stages[index];
  if (next && !next.specimen) next.specimen = removed.specimen;
  if (index > 0 || !next?.specimen) return;
  plan.specimen = only(plan.specimen, (key) => !NEVER_SHARED.includes(key));
  makeFirst(plan);
}

/** @param {Values} plan Stage 1's own specimen becomes the plan's, and the later ones stay as they were. */
function makeFirst(plan) {
  const [shared = {}, own] = [plan.specimen, plan.stages[0].specimen];
  if (own.density || own.consistency) Object.assign(own, { density: null, consistency: null, ...own });
  for (const key of Object.keys(own).filter((key) => !NEVER_SHARED.includes(key))) {
    const nothing = specOf(`Specimen.${key}`).default ?? null;
    if ((own[key] ?? nothing) === (shared[key] ?? nothing)) continue;
    for (const { specimen } of laterStarts(plan))
      if (specimen[key] === undefined) specimen[key] = shared[key] ?? nothing;
  }
  plan.specimen = only({ ...shared, ...own }, (_, value) => value !== null && value !== "");
  delete plan.stages[0].specimen;
}
