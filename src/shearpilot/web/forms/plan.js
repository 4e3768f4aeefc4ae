// The fields of a plan, and of one stage.

import { inWords } from "../format.js";
import { field } from "./fields.js";
import { addButton, block, each, fold, group, includeTable, onlyIf, optional, removeButton, within } from "./layout.js";
import { writeNumber } from "./numbers.js";
import { keysOf, specOf } from "./schema.js";
import { removeStage } from "./specimens.js";

/** @import { Options } from "./fields.js" */
/** @import { Part, Place, Values } from "./form.js" */

/** @type {Record<string, string>} */
const STAGE_ENDS = {
  mobilization: "At the target mobilization",
  interval: "Once the prediction is narrow",
  displacement: "At a displacement",
  peak_drop: "Past the peak",
  limit: "At the failure limit",
};

/** @param {string} end */
export const stageEndName = (end) => STAGE_ENDS[end] ?? inWords(end);

/** @type {(key: string, ...values: string[]) => { when: (table: Place) => boolean }} */
const onlyWith = (key, ...values) => ({ when: (table) => values.includes(table.at(key).value) });
/** @type {(key: string) => { when: (table: Place) => boolean }} */
const without = (key) => ({
  when: (table) => [undefined, 0].includes(table.at(key).value?.length ?? table.at(key).value),
});

/** @type {Record<string, string>} */
const THEN = {
  release: "Take the shear load off",
  return_to_zero: "Drive towards zero, then release",
  hold: "Keep the shear load on",
};
/** @type {Record<string, string>} What the plan does where it has no value */
const WITHOUT_A_VALUE = {
  rate_mm_per_min: "drained, by soil type",
  end: "At the target; the last past its peak",
  failure_limit_mm: "10 % of the box",
  minimum_time_to_failure_min: "by soil type",
  return_rate_mm_per_min: "as in shear",
};

/** @type {(key: string, value: any) => string} A value of the plan's [shear], as its field would show it. */
function shearValue(key, value) {
  if (value == null || value === "auto") return WITHOUT_A_VALUE[key] ?? "";
  if (typeof value === "number") return writeNumber(value, specOf(`Shear.${key}`).unit);
  return STAGE_ENDS[value] ?? THEN[value] ?? inWords(value);
}

/**
 * The keys that a stage shares with the whole plan, by subject.
 * @param {(key: string) => string} [inherited] What an empty field means, if not the default
 */
function shearing(inherited) {
  /** @type {(key: string, label: string, options?: Options) => Part} */
  function shared(key, label, options) {
    const isOwnAuto = (/** @type {Place} */ table) => table.at(key).value === "auto"; // It has no number to show.
    /** @type {Options["hint"]} */
    const hint = inherited
      ? (table) => (isOwnAuto(table) ? shearValue(key, "auto") : inherited(key))
      : WITHOUT_A_VALUE[key];
    return field(`Shear.${key}`, label, { hint, ...options });
  }
  /** @type {(key: string, value: string) => Options} */
  const needed = (key, value) => ({ ...onlyWith(key, value), required: !inherited });
  return {
    rate: shared("rate_mm_per_min", "Rate"),
    target: shared("target_mobilization", "Target mobilization"),
    end: shared("end", "A stage ends", { labels: STAGE_ENDS }),
    endAt: shared("end_displacement_mm", "Stop at", needed("end", "displacement")),
    limit: shared("failure_limit_mm", "Failure limit"),
    ending: [
      shared("interval_width", "Width of the prediction", onlyWith("end", "interval")),
      shared("peak_drop", "Fall from the peak"),
      shared("minimum_time_to_failure_min", "Minimum time to failure"),
      shared("then", "Before the next stage", { labels: THEN }),
      shared("return_rate_mm_per_min", "Return rate"),
      shared("reverse_stress_limit", "Maximum reverse stress", { afterDefault: ", of the largest" }),
    ],
    boundary: [
      shared("boundary", "During shear"),
      shared("normal_stiffness_kpa_per_mm", "Normal stiffness", needed("boundary", "constant_stiffness")),
      shared("max_normal_stress_ratio", "Maximum normal stress ratio", {
        ...onlyWith("boundary", "constant_stiffness", "constant_volume"),
        afterDefault: " times the stage's",
      }),
      shared("control", "Shear at a steady rate of"),
      shared("stress_rate_kpa_per_min", "Rate of stress", needed("control", "stress")),
    ],
  };
}

/** @param {number} place */
const hold = (place) =>
  group(
    `Hold ${place}`,
    field("Hold.at_shear_stress_kpa", "At stress", { ...without("at_displacement_mm"), required: true }),
    field("Hold.at_displacement_mm", "Or at displacement", without("at_shear_stress_kpa")),
    field("Hold.duration_min", "Hold for"),
    field("Hold.keep", "Keep", {
      labels: { stress: "The stress: creep", displacement: "The displacement: relaxation" },
    }),
    removeButton("Remove", `Remove hold ${place}`),
  );

const HOLDS_AND_CYCLES = [
  each("Shear.holds", (place) => [hold(place)]),
  block(
    "buttons wide",
    addButton("Shear.holds", "Add a hold", () => ({})),
  ),
  optional(
    "Shear.cycles",
    "Slow two-way cycles before shearing",
    field("Cycles.count", "Number of cycles"),
    field("Cycles.amplitude_mm", "Turn at displacement", { ...without("amplitude_kpa"), required: true }),
    field("Cycles.amplitude_kpa", "Or turn at stress", without("amplitude_mm")),
  ),
];

const history = optional(
  "Stage.history",
  "Follow a table before shearing",
  field("History.displacement_mm", "Minutes and displacement", {
    ...without("shear_stress_kpa"),
    required: true,
    wide: true,
  }),
  field("History.shear_stress_kpa", "Or minutes and shear stress", { ...without("displacement_mm"), wide: true }),
);

/** @param {boolean} isLater Its empty fields then take the first specimen's values, but for its name and masses. */
function specimenFields(isLater) {
  /** @type {(key: string, label: string, options?: Options) => Part} */
  function shared(key, label, options) {
    const hint = (/** @type {Place} */ own) =>
      own.value?.[key] === null || own.value?.[key] === "" ? "Not given" : "As the first";
    return field(`Specimen.${key}`, label, { hint: isLater ? hint : undefined, ...options });
  }
  return {
    name: field("Specimen.name", "Specimen name"),
    height: shared("height_mm", "Height"),
    soil: shared("soil_type", "Soil type"),
    masses: [
      field("Specimen.wet_mass_g", "Wet mass"),
      field("Specimen.dry_mass_g", "Dry mass"),
      field("Specimen.final_wet_mass_g", "Wet mass after the test"),
    ],
    state: [
      shared("density", "Density, of a sand", without("consistency")),
      shared("consistency", "Consistency, of a clay", without("density")),
      shared("largest_particle_mm", "Largest particle"),
      shared("depth_m", "Specimen depth"),
      shared("particle_density_mg_m3", "Particle density"),
      shared("particle_density_assumed", "Particle density is", { labels: { true: "Assumed", false: "Measured" } }),
      shared("condition", "Condition"),
      shared("submerged", "Water", { labels: { true: "Submerged", false: "Not submerged" } }),
      shared("preparation", "Preparation"),
    ],
  };
}
export const SPECIMEN = specimenFields(false);
const LATER = specimenFields(true);

/** @param {string} label */
const freshSpecimen = (label) =>
  optional(
    "Stage.specimen",
    label,
    LATER.name,
    ...LATER.masses,
    fold("Where it differs from the first", LATER.height, LATER.soil, ...LATER.state),
  );

/** @param {Values[]} stages */
function kindOfSeries(stages) {
  const fresh = stages.slice(1).filter((stage) => stage.specimen).length;
  if (fresh === 0) return "one";
  return fresh === stages.length - 1 ? "each" : "As set for each stage";
}

const series = field("series", "Specimens", {
  choices: Object.entries({ one: "One, multistage", each: "One per stage" }),
  required: true,
  read: (plan) => kindOfSeries(plan.value.stages),
  write(plan, kind) {
    for (let index = 1; index < plan.value.stages.length; index++)
      includeTable(plan.at("stages").at(index).at("specimen"), kind === "each");
    plan.form.reshaped();
  },
});

/** @param {Values[]} stages */
function nextStage(stages) {
  const last = stages.at(-1)?.normal_stress_kpa;
  return {
    normal_stress_kpa: typeof last === "number" ? 2 * last : undefined,
    specimen: kindOfSeries(stages) === "each" ? {} : undefined,
  };
}

/** @type {(place: number) => Part} */
const stress = (place) => (stage) => {
  const plan = stage.form.values;
  const remove = removeButton("×", `Remove stage ${place}`, (index) => removeStage(plan, index));
  const parts = [field("Stage.normal_stress_kpa", `Stage ${place}`), ...(plan.stages.length > 1 ? [remove] : [])];
  return block("stress", ...parts)(stage);
};

const JOB_AND_SAMPLE = fold(
  "Job and sample details",
  within(
    "Plan.project",
    field("Project.id", "Job number"),
    field("Project.name", "Project"),
    field("Project.client", "Client"),
    field("Project.laboratory", "Laboratory"),
    field("Project.tester", "Tester"),
    field("Project.checker", "Checker"),
    field("Project.standard", "Standard"),
  ),
  within(
    "Plan.sample",
    field("SoilSample.location", "Borehole or pit"),
    field("SoilSample.top_m", "Sample depth"),
    field("SoilSample.reference", "Sample number"),
    field("SoilSample.type", "Sample type", { hint: "such as U or B" }),
    field("SoilSample.id", "Sample identifier"),
    field("SoilSample.description", "Soil description", { wide: true }),
  ),
);

const CONSOLIDATION = fold(
  "Consolidation and flooding",
  within(
    "Plan.consolidation",
    field("ConsolidationPlan.until", "Go on", {
      labels: { end_of_primary: "At the end of primary", time: "After the minimum time" },
    }),
    field("ConsolidationPlan.minimum_min", "Minimum time under each load"),
    field("ConsolidationPlan.maximum_min", "Maximum time under each load"),
    field("ConsolidationPlan.load_steps", "Steps up to the first stress"),
  ),
  within(
    "Plan.inundation",
    field("Inundation.when", "Flood a submerged specimen", {
      labels: {
        first_load: "Under the first load",
        seating_load: "Under a seating load",
        before_test: "It is already flooded",
      },
    }),
    field("Inundation.seating_stress_kpa", "Seating stress", onlyWith("when", "seating_load")),
  ),
);

const DRAINAGE = fold(
  "Time to failure of a drained test",
  within(
    "Plan.drainage",
    field("Drainage.t50_factor", "Times t50"),
    field("Drainage.t90_factor", "Times t90"),
    field("Drainage.t100_factor", "Times t100"),
    fold(
      "Minimum for each soil type",
      within(
        "Drainage.minimum_time_to_failure_min",
        ...keysOf("MinimumTimes").map((soil) => field(`MinimumTimes.${soil}`, inWords(soil))),
      ),
    ),
  ),
);

const AFTER_A_STAGE = [
  field("Plan.wait_after_stage", "Wait for a decision", {
    labels: {
      invalid: "After an invalid stage",
      doubtful: "After a doubtful or invalid stage",
      always: "After every stage",
    },
  }),
  field("Plan.finish", "At the end", {
    labels: { release: "Take the shear load off", unload: "Drive back and unload", hold: "Keep both loads on" },
  }),
];

const RESIDUAL = fold(
  "Residual strength",
  optional(
    "Plan.residual",
    "Measure it after each specimen's last stage",
    field("Residual.normal_stresses_kpa", "Normal stresses", { hint: "the stages', or as 200; 100" }),
    field("Residual.traverse_mm", "Length of a traverse", { hint: "the failure limit" }),
    field("Residual.rate_mm_per_min", "Rate of a measuring traverse", { hint: "drained" }),
    field("Residual.return_rate_mm_per_min", "Rate of fast reversals", { hint: "the limit in 6 min" }),
    field("Residual.max_fast_reversals", "Maximum fast reversals"),
    field("Residual.steady_within", "Steady within"),
    field("Residual.max_traverses", "Maximum measuring traverses"),
  ),
);

const PREDICTION_AND_LIMITS = fold(
  "Prediction, corrections and limits",
  within(
    "Plan.prediction",
    field("Prediction.expected_peak_displacement_mm", "Expected peak displacement", { hint: "if known" }),
    field("Prediction.method", "Method"),
    field("Prediction.learn", "Earlier tests of this job", {
      labels: { true: "Guide the prediction", false: "Are not used" },
    }),
    field("Prediction.learn_from_other_jobs", "If there are none, use other jobs' tests of this soil", { wide: true }),
    onlyIf(() => false, optional("Prediction.prior", "Use the prior in the saved plan's file")),
  ),
  within(
    "Plan.corrections",
    field("Corrections.horizontal_compliance_mm_per_kn", "Horizontal compliance"),
    field("Corrections.vertical_compliance_mm_per_kn", "Vertical compliance"),
    field("Corrections.box_friction_n", "Box friction"),
    field("Corrections.use_frame_check", "Take those left at 0 from the rig's frame check", { wide: true }),
    field("Corrections.area", "Correct for the shrinking area", { wide: true }),
  ),
  within(
    "Plan.limits",
    field("Limits.max_shear_force_n", "Maximum shear force", { hint: "the rig's limit" }),
    field("Limits.normal_load_tolerance", "Normal load tolerance"),
    field("Limits.normal_load_loss", "Normal load loss limit"),
    field("Limits.backlash_mm", "Maximum backlash"),
    field("Limits.box_to_particle_ratio", "Box over largest particle"),
    field("Limits.height_to_particle_ratio", "Height over largest particle"),
  ),
);

/**
 * @param {boolean} isForSample The lab's records then give the job and the sample.
 * @param {() => boolean} followsALog What only a driven frame can do is then left out.
 * @returns {Part[]}
 */
export function planParts(isForSample, followsALog) {
  /** @type {(...parts: Part[]) => Part} */
  const ifDriven = (...parts) => onlyIf(() => !followsALog(), ...parts);
  const frameRate = field("Shear.rate_mm_per_min", "Rate", { hint: "as set on the frame" });
  const [all, own] = [shearing(), shearing(() => "As for all stages")];
  const tester = within("Plan.project", field("Project.tester", "Tester", { hint: "who is signed in" }));
  return [
    field("Plan.name", "Test name"),
    within("Plan.specimen", SPECIMEN.name, SPECIMEN.soil, SPECIMEN.height),
    within("Plan.box", field("Box.shape", "Box shape"), field("Box.size_mm", "Side or diameter")),
    within("Plan.shear", (place) => (followsALog() ? frameRate : all.rate)(place), all.target),
    series,
    ...(isForSample ? [tester] : []),
    block(
      "stresses wide",
      each("Plan.stages", (place) => [stress(place)]),
      addButton("Plan.stages", "Add stage", nextStage),
    ),
    ...(isForSample ? [] : [JOB_AND_SAMPLE]),
    fold(
      "Masses and state of each specimen",
      within("Plan.specimen", ...SPECIMEN.masses, ...SPECIMEN.state),
      within("Plan.box", field("Box.gap_mm", "Gap between the halves")),
      each("Plan.stages", (place) => (place > 1 ? [freshSpecimen(`Stage ${place} has a specimen of its own`)] : [])),
    ),
    ifDriven(CONSOLIDATION),
    DRAINAGE,
    fold(
      "How stages and the test end",
      within("Plan.shear", all.end, all.endAt, all.limit, ...all.ending),
      ifDriven(...AFTER_A_STAGE),
    ),
    ifDriven(
      fold("Constant volume or stiffness, and stress control", within("Plan.shear", ...all.boundary)),
      fold("Creep, relaxation and cycles", within("Plan.shear", ...HOLDS_AND_CYCLES)),
      RESIDUAL,
    ),
    fold(
      "Tables to follow, and settings for one stage",
      each("Plan.stages", (place) => [
        fold(
          `Stage ${place} alone`,
          history,
          ...[own.rate, own.target, own.end, own.endAt, own.limit],
          ...[...own.ending, ...own.boundary, ...HOLDS_AND_CYCLES],
        ),
      ]),
    ),
    PREDICTION_AND_LIMITS,
  ];
}

/**
 * One stage of a running test.
 * @param {Values} planned The plan's [shear], from which an empty field takes its value
 * @returns {Part[]}
 */
export function stageParts(planned) {
  const own = shearing((key) => {
    const value = shearValue(key, planned[key]);
    return value && `${value} (as in the plan)`;
  });
  return [
    field("Stage.normal_stress_kpa", "Normal stress"),
    ...[own.rate, own.end, own.endAt, own.limit],
    freshSpecimen("On a fresh specimen"),
    fold("More", own.target, ...own.ending, ...own.boundary, ...HOLDS_AND_CYCLES, history),
  ];
}
