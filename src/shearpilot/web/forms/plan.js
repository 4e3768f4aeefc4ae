// The fields of a plan, and of one stage.

import { inWords } from "../format.js";
import { field } from "./fields.js";
import { addButton, block, each, fold, group, optional, removeButton, within } from "./layout.js";
import { keysOf } from "./schema.js";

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

/**
 * The keys that a stage shares with the whole plan, by subject.
 * @param {string} [inherited] What an empty field means, if not the default
 */
function shearing(inherited) {
  const usually = (/** @type {string | undefined} */ hint = undefined) => ({ hint: inherited ?? hint });
  const needed = (/** @type {string} */ key, /** @type {string} */ value) => ({
    ...onlyWith(key, value),
    ...usually(),
    required: !inherited,
  });
  return {
    rate: field("Shear.rate_mm_per_min", "Rate", usually("drained, by soil type")),
    target: field("Shear.target_mobilization", "Target mobilization", usually()),
    end: field("Shear.end", "A stage ends", {
      labels: STAGE_ENDS,
      ...usually("At the target; the last past its peak"),
    }),
    endAt: field("Shear.end_displacement_mm", "Stop at", needed("end", "displacement")),
    limit: field("Shear.failure_limit_mm", "Failure limit", usually("10 % of the box")),
    ending: [
      field("Shear.interval_width", "Width of the prediction", { ...onlyWith("end", "interval"), ...usually() }),
      field("Shear.peak_drop", "Fall from the peak", usually()),
      field("Shear.minimum_time_to_failure_min", "Minimum time to failure", usually("by soil type")),
      field("Shear.then", "Before the next stage", {
        labels: {
          release: "Take the shear load off",
          return_to_zero: "Drive towards zero, then release",
          hold: "Keep the shear load on",
        },
        ...usually(),
      }),
      field("Shear.return_rate_mm_per_min", "Return rate", usually("as in shear")),
      field("Shear.reverse_stress_limit", "Maximum reverse stress", { afterDefault: ", of the largest", ...usually() }),
    ],
    boundary: [
      field("Shear.boundary", "During shear", usually()),
      field("Shear.normal_stiffness_kpa_per_mm", "Normal stiffness", needed("boundary", "constant_stiffness")),
      field("Shear.max_normal_stress_ratio", "Maximum normal stress ratio", {
        ...onlyWith("boundary", "constant_stiffness", "constant_volume"),
        ...usually(),
        afterDefault: " times the stage's",
      }),
      field("Shear.control", "Shear at a steady rate of", usually()),
      field("Shear.stress_rate_kpa_per_min", "Rate of stress", needed("control", "stress")),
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

export const SPECIMEN = {
  name: field("Specimen.name", "Specimen name"),
  height: field("Specimen.height_mm", "Height"),
  soil: field("Specimen.soil_type", "Soil type"),
  masses: [
    field("Specimen.wet_mass_g", "Wet mass"),
    field("Specimen.dry_mass_g", "Dry mass"),
    field("Specimen.final_wet_mass_g", "Wet mass after the test"),
  ],
  state: [
    field("Specimen.density", "Density, of a sand", without("consistency")),
    field("Specimen.consistency", "Consistency, of a clay", without("density")),
    field("Specimen.largest_particle_mm", "Largest particle"),
    field("Specimen.depth_m", "Specimen depth"),
    field("Specimen.particle_density_mg_m3", "Particle density"),
    field("Specimen.particle_density_assumed", "Particle density is", {
      labels: { true: "Assumed", false: "Measured" },
    }),
    field("Specimen.condition", "Condition"),
    field("Specimen.submerged", "Water", { labels: { true: "Submerged", false: "Not submerged" } }),
    field("Specimen.preparation", "Preparation"),
  ],
};

/** @param {string} label */
const freshSpecimen = (label) =>
  optional(
    "Stage.specimen",
    label,
    SPECIMEN.name,
    ...SPECIMEN.masses,
    fold("Where it differs from the first", SPECIMEN.height, SPECIMEN.soil, ...SPECIMEN.state),
  );

/** @param {Values[]} stages */
function kindOfSeries(stages) {
  const fresh = stages.slice(1).filter((stage) => stage.specimen).length;
  if (fresh === 0) return "one";
  return fresh === stages.length - 1 ? "each" : "As set for each stage";
}

/** @type {WeakMap<Values, Values>} By stage, so that a change of mind loses no masses */
const specimensSetAside = new WeakMap();

const series = field("series", "Specimens", {
  choices: Object.entries({ one: "One, multistage", each: "One per stage" }),
  required: true,
  read: (plan) => kindOfSeries(plan.value.stages),
  write(plan, kind) {
    for (const stage of plan.value.stages.slice(1)) {
      if (stage.specimen) specimensSetAside.set(stage, stage.specimen);
      stage.specimen = kind === "each" ? (specimensSetAside.get(stage) ?? {}) : undefined;
    }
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
const stress = (place) => (stage) =>
  block(
    "stress",
    field("Stage.normal_stress_kpa", `Stage ${place}`),
    ...(stage.form.values.stages.length > 1 ? [removeButton("×", `Remove stage ${place}`)] : []),
  )(stage);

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
  const ifDriven =
    (...parts) =>
    (place) =>
      block("together", ...(followsALog() ? [] : parts))(place);
  const frameRate = field("Shear.rate_mm_per_min", "Rate", { hint: "as set on the frame" });
  const [all, own] = [shearing(), shearing("As for all stages")];
  const tester = within("Plan.project", field("Project.tester", "Tester", { hint: "your name, if not signed in" }));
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
      each("Plan.stages", (place, stage) =>
        place > 1 || stage.specimen ? [freshSpecimen(`Stage ${place} has a specimen of its own`)] : [],
      ),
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
 * @param {string} [inherited] What an empty field means, if not the default
 * @returns {Part[]}
 */
export function stageParts(inherited) {
  const own = shearing(inherited);
  return [
    field("Stage.normal_stress_kpa", "Normal stress"),
    ...[own.rate, own.end, own.endAt, own.limit],
    freshSpecimen("On a fresh specimen"),
    fold("More", own.target, ...own.ending, ...own.boundary, ...HOLDS_AND_CYCLES, history),
  ];
}
