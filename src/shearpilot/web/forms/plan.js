// The fields of a plan, and of one stage.

import { capital } from "../format.js";
import {
  addButton,
  block,
  choice,
  each,
  fold,
  group,
  number,
  numbers,
  optional,
  removeButton,
  text,
  tick,
  timeTable,
  within,
  yesOrNo,
} from "./parts.js";

/** @import { Part, Place, Values } from "./form.js" */
/** @import { Choice } from "./parts.js" */

/** @type {(...values: string[]) => Choice[]} */
const plainly = (...values) => values.map((value) => [value, capital(value.replaceAll("_", " "))]);
const NOT_GIVEN = { hint: "Not given" };
const SOILS = plainly(
  ...["clean_gravel", "silty_gravel", "clayey_gravel"],
  ...["clean_sand", "sand_with_gravel", "silty_sand", "silty_sand_with_gravel"],
  ...["clayey_sand", "clayey_sand_with_gravel", "silt", "lean_clay", "plastic_clay"],
);
const DENSITIES = plainly("very_loose", "loose", "medium_dense", "dense", "very_dense");
const CONSISTENCIES = plainly("very_soft", "soft", "firm", "stiff", "very_stiff");

/** @type {Record<string, string>} */
export const STAGE_ENDS = {
  mobilization: "At the target mobilization",
  interval: "Once the prediction is narrow",
  displacement: "At a displacement",
  peak_drop: "Past the peak",
  limit: "At the failure limit",
};

/** @type {(key: string, value: string) => { when: (table: Place) => boolean }} */
const onlyWith = (key, value) => ({ when: (table) => table.at(key).value === value });
/** @type {(key: string) => { when: (table: Place) => boolean }} */
const without = (key) => ({
  when: (table) => [undefined, 0].includes(table.at(key).value?.length ?? table.at(key).value),
});

/**
 * The keys that a stage shares with [shear], by subject.
 * @param {string} [inherited] What an empty field means, if not the usual
 */
function shearing(inherited) {
  const usually = (/** @type {string} */ hint) => ({ hint: inherited ?? hint });
  const needed = (/** @type {string} */ key, /** @type {string} */ value) => ({
    ...onlyWith(key, value),
    hint: inherited,
    required: !inherited,
  });
  return {
    rate: number("rate_mm_per_min", "Rate", "mm/min", usually("drained, by soil type")),
    target: number("target_mobilization", "Target mobilization", "share", usually("60")),
    end: choice("end", "A stage ends", Object.entries(STAGE_ENDS), usually("At the target; the last past its peak")),
    endAt: number("end_displacement_mm", "Stop at", "mm", needed("end", "displacement")),
    limit: number("failure_limit_mm", "Failure limit", "mm", usually("10 % of the box")),
    ending: [
      number("interval_width", "Width of the prediction", "share", {
        ...onlyWith("end", "interval"),
        ...usually("15"),
      }),
      number("peak_drop", "Fall from the peak", "share", usually("10")),
      number("minimum_time_to_failure_min", "Least time to failure", "min", usually("by soil type")),
      choice(
        "then",
        "Before the next stage",
        [
          ["release", "Take the shear load off"],
          ["return_to_zero", "Drive towards zero, then release"],
          ["hold", "Keep the shear load on"],
        ],
        { hint: inherited },
      ),
      number("return_rate_mm_per_min", "Return rate", "mm/min", usually("as in shear")),
      number("reverse_stress_limit", "Maximum reverse stress", "share", usually("50, of the largest")),
    ],
    boundary: [
      choice("boundary", "During shear", plainly("constant_load", "constant_stiffness", "constant_volume"), {
        hint: inherited,
      }),
      number("normal_stiffness_kpa_per_mm", "Normal stiffness", "kPa/mm", needed("boundary", "constant_stiffness")),
      number("max_normal_stress_ratio", "Maximum normal stress ratio", "", {
        when: (table) => ["constant_stiffness", "constant_volume"].includes(table.at("boundary").value),
        ...usually("3 times the stage's"),
      }),
      choice("control", "Shear at a steady rate of", plainly("displacement", "stress"), { hint: inherited }),
      number("stress_rate_kpa_per_min", "Rate of stress", "kPa/min", needed("control", "stress")),
    ],
    holdsAndCycles: [
      each("holds", (place) => [
        group(
          `Hold ${place}`,
          number("at_shear_stress_kpa", "At stress", "kPa", {
            ...without("at_displacement_mm"),
            required: true,
          }),
          number("at_displacement_mm", "Or at displacement", "mm", without("at_shear_stress_kpa")),
          number("duration_min", "Hold for", "min", { required: true }),
          choice(
            "keep",
            "Keep",
            Object.entries({ stress: "The stress: creep", displacement: "The displacement: relaxation" }),
          ),
          removeButton("Remove", `Remove hold ${place}`),
        ),
      ]),
      block(
        "buttons wide",
        addButton("holds", "Add a hold", () => ({})),
      ),
      optional(
        "cycles",
        "Slow two-way cycles before shearing",
        number("count", "Number of cycles", "", { required: true }),
        number("amplitude_mm", "Turn at displacement", "mm", { ...without("amplitude_kpa"), required: true }),
        number("amplitude_kpa", "Or turn at stress", "kPa", without("amplitude_mm")),
      ),
    ],
  };
}

const history = optional(
  "history",
  "Follow a table before shearing",
  timeTable("displacement_mm", "Minutes and displacement", "mm", { ...without("shear_stress_kpa"), required: true }),
  timeTable("shear_stress_kpa", "Or minutes and shear stress", "kPa", without("displacement_mm")),
);

export const SPECIMEN = {
  name: text("name", "Specimen name"),
  height: number("height_mm", "Height", "mm"),
  soil: choice("soil_type", "Soil type", SOILS, NOT_GIVEN),
  masses: [
    number("wet_mass_g", "Wet mass", "g"),
    number("dry_mass_g", "Dry mass", "g"),
    number("final_wet_mass_g", "Wet mass after the test", "g"),
  ],
  state: [
    choice("density", "Density, of a sand", DENSITIES, { ...NOT_GIVEN, ...without("consistency") }),
    choice("consistency", "Consistency, of a clay", CONSISTENCIES, { ...NOT_GIVEN, ...without("density") }),
    number("largest_particle_mm", "Largest particle", "mm"),
    number("depth_m", "Specimen depth", "m"),
    number("particle_density_mg_m3", "Particle density, Mg/m³", ""),
    choice("particle_density_assumed", "Particle density is", yesOrNo("Assumed", "Measured")),
    choice("condition", "Condition", plainly("undisturbed", "remoulded"), NOT_GIVEN),
    choice("submerged", "Water", yesOrNo("Submerged", "Not submerged"), NOT_GIVEN),
    text("preparation", "Preparation"),
  ],
};

/** @param {string} label */
const freshSpecimen = (label) =>
  optional(
    "specimen",
    label,
    SPECIMEN.name,
    ...SPECIMEN.masses,
    fold("Where it differs from the first", SPECIMEN.height, SPECIMEN.soil, ...SPECIMEN.state),
  );

/** @param {Values[]} stages */
function kindOfSeries(stages) {
  const fresh = stages.slice(1).filter((stage) => stage.specimen).length;
  return fresh === 0 ? "one" : fresh === stages.length - 1 ? "each" : "As set for each stage";
}

/** @type {WeakMap<Values, Values>} By stage, so that a change of mind loses no masses */
const specimensPutAway = new WeakMap();

const series = choice(
  "series",
  "Specimens",
  [
    ["one", "One, multistage"],
    ["each", "One per stage"],
  ],
  {
    read: (plan) => kindOfSeries(plan.value.stages),
    write(plan, kind) {
      for (const stage of plan.value.stages.slice(1)) {
        if (stage.specimen) specimensPutAway.set(stage, stage.specimen);
        stage.specimen = kind === "each" ? (specimensPutAway.get(stage) ?? {}) : undefined;
      }
      plan.form.reshaped();
    },
  },
);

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
    number("normal_stress_kpa", `Stage ${place}`, "kPa", { required: true }),
    ...(stage.form.values.stages.length > 1 ? [removeButton("×", `Remove stage ${place}`)] : []),
  )(stage);

const JOB_AND_SAMPLE = fold(
  "Job and sample",
  within(
    "project",
    text("id", "Job number"),
    text("name", "Project"),
    text("client", "Client"),
    text("laboratory", "Laboratory"),
    text("tester", "Tester"),
    text("checker", "Checker"),
    text("standard", "Standard"),
  ),
  within(
    "sample",
    text("location", "Borehole or pit"),
    number("top_m", "Sample depth", "m"),
    text("reference", "Sample number"),
    text("type", "Sample type", { hint: "such as U or B" }),
    text("id", "Sample identifier"),
    text("description", "Soil description", { wide: true }),
  ),
);

/**
 * @param {boolean} isForSample The lab's records then give the job and the sample.
 * @returns {Part[]}
 */
export function planParts(isForSample) {
  const [all, own] = [shearing(), shearing("As for all stages")];
  return [
    text("name", "Test name"),
    within("specimen", SPECIMEN.name, SPECIMEN.soil, SPECIMEN.height),
    choice("box.shape", "Box shape", plainly("square", "round")),
    number("box.size_mm", "Side or diameter", "mm", { required: true }),
    within("shear", all.rate, all.target),
    series,
    ...(isForSample ? [text("project.tester", "Tester", { hint: "your name, if not signed in" })] : []),
    block(
      "stresses wide",
      each("stages", (place) => [stress(place)]),
      addButton("stages", "Add stage", nextStage),
    ),
    ...(isForSample ? [] : [JOB_AND_SAMPLE]),
    fold(
      "Masses and state of each specimen",
      within("specimen", ...SPECIMEN.masses, ...SPECIMEN.state),
      number("box.gap_mm", "Gap between the halves", "mm"),
      each("stages", (place, stage) =>
        place > 1 || stage.specimen ? [freshSpecimen(`Stage ${place} has a specimen of its own`)] : [],
      ),
    ),
    fold(
      "Consolidation and flooding",
      within(
        "consolidation",
        choice(
          "until",
          "Go on",
          Object.entries({ end_of_primary: "At the end of primary", time: "After the least time" }),
        ),
        number("minimum_min", "Least time under each load", "min", { hint: "5" }),
        number("maximum_min", "Most time under each load", "min", { hint: "1440" }),
        number("load_steps", "Steps up to the first stress", "", { hint: "1" }),
      ),
      within(
        "inundation",
        choice(
          "when",
          "Flood a submerged specimen",
          Object.entries({
            first_load: "Under the first load",
            seating_load: "Under a seating load",
            before_test: "It is already flooded",
          }),
        ),
        number("seating_stress_kpa", "Seating stress", "kPa", { ...onlyWith("when", "seating_load"), hint: "5" }),
      ),
    ),
    fold(
      "Time to failure of a drained test",
      within(
        "drainage",
        number("t50_factor", "Times t50", "", { hint: "50" }),
        number("t90_factor", "Times t90", "", { hint: "11.6" }),
        number("t100_factor", "Times t100", "", { hint: "not used" }),
        fold(
          "Minimum for each soil type",
          ...SOILS.map(([soil, label]) =>
            number(`minimum_time_to_failure_min.${soil}`, label, "min", { hint: "as usual" }),
          ),
        ),
      ),
    ),
    fold(
      "How stages and the test end",
      within("shear", all.end, all.endAt, all.limit, ...all.ending),
      choice(
        "wait_after_stage",
        "Wait for a decision",
        Object.entries({
          never: "Never",
          invalid: "After an invalid stage",
          doubtful: "After a doubtful or invalid stage",
          always: "After every stage",
        }),
      ),
      choice(
        "finish",
        "At the end",
        Object.entries({
          release: "Take the shear load off",
          unload: "Drive back and unload",
          hold: "Keep both loads on",
        }),
      ),
    ),
    fold("Constant volume or stiffness, and stress control", within("shear", ...all.boundary)),
    fold("Creep, relaxation and cycles", within("shear", ...all.holdsAndCycles)),
    fold(
      "Residual strength",
      optional(
        "residual",
        "Measure it after each specimen's last stage",
        numbers("normal_stresses_kpa", "Normal stresses", "kPa", { hint: "the stages', or as 200; 100" }),
        number("traverse_mm", "Length of a traverse", "mm", { hint: "the failure limit" }),
        number("rate_mm_per_min", "Rate of a measuring traverse", "mm/min", { hint: "drained" }),
        number("return_rate_mm_per_min", "Rate of fast reversals", "mm/min", { hint: "the limit in 6 min" }),
        number("max_fast_reversals", "Maximum fast reversals", "", { hint: "30" }),
        number("steady_within", "Steady within", "share", { hint: "2" }),
        number("max_traverses", "Maximum measuring traverses", "", { hint: "10" }),
      ),
    ),
    fold(
      "Tables to follow, and settings for one stage",
      each("stages", (place) => [
        fold(
          `Stage ${place} alone`,
          history,
          ...[own.rate, own.target, own.end, own.endAt, own.limit],
          ...[...own.ending, ...own.boundary, ...own.holdsAndCycles],
        ),
      ]),
    ),
    fold(
      "Prediction, corrections and limits",
      within(
        "prediction",
        number("expected_peak_displacement_mm", "Expected peak displacement", "mm", { hint: "if known" }),
        choice("method", "Method", plainly("robust", "published")),
        choice("learn", "Earlier tests of this soil", yesOrNo("Guide the prediction", "Are not used")),
      ),
      within(
        "corrections",
        number("horizontal_compliance_mm_per_kn", "Frame's stretch", "mm/kN", { hint: "0" }),
        number("vertical_compliance_mm_per_kn", "Frame's compression", "mm/kN", { hint: "0" }),
        number("box_friction_n", "Box friction", "N", { hint: "0" }),
        tick("area", "Correct for the shrinking area", { wide: true }),
      ),
      within(
        "limits",
        number("max_shear_force_n", "Most shear force", "N", { hint: "the rig's limit" }),
        number("normal_load_tolerance", "Load is on within", "share", { hint: "1" }),
        number("normal_load_loss", "Load is lost beyond", "share", { hint: "20" }),
        number("backlash_mm", "Most backlash", "mm"),
        number("box_to_particle_ratio", "Box over largest particle", "", { hint: "10" }),
        number("height_to_particle_ratio", "Height over largest particle", "", { hint: "6" }),
      ),
    ),
  ];
}

/**
 * One stage of a running test.
 * @returns {Part[]}
 */
export function stageParts() {
  const own = shearing("As in the plan");
  return [
    number("normal_stress_kpa", "Normal stress", "kPa", { required: true }),
    ...[own.rate, own.end, own.endAt, own.limit],
    freshSpecimen("On a fresh specimen"),
    fold("More", own.target, ...[...own.ending, ...own.boundary, ...own.holdsAndCycles], history),
  ];
}
