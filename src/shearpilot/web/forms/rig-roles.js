// The fields of a rig file that say which instrument does which job.

import { inWords, ROLE_NAMES, roleName } from "../format.js";
import { field } from "./fields.js";
import { block, fold, group, remark, removeButton, within } from "./layout.js";
import { choicesOf, keysOf, specOf } from "./schema.js";

/** @import { ProfileChoice } from "#api" */
/** @import { Part, Values } from "./form.js" */
/** @import { Choice } from "./fields.js" */

const sensorRoles = () => choicesOf("AuxiliarySensorSettings.joins");
const OTHER_DRIVES = { plain_motor: "A relay-switched motor", manual_drive: "Run by hand" };
const [CHOOSE, NOT_FITTED] = ["Choose…", "Not fitted"];
/** @typedef {"drive" | "inputs" | "outputs" | "relays" | "switches"} PartKind */
const NAMED_BY = { drive: "", inputs: "input", outputs: "output", relays: "output", switches: "input" };
export const FROM_PROFILE = { hint: "As in the profile" };
const PLACE_ON_THE_CAP = field("SensorSettings.at_mm", "Forward of the cap's centre", { hint: "for the tilt" });

/**
 * An instrument takes the jobs that are still free and that its profile names.
 * @type {(rig: Values, instrument: string, profile: ProfileChoice) => void}
 */
export function takeFreeRoles(rig, instrument, profile) {
  if (profile.has_drive && !rig.plain_motor && !rig.manual_drive) rig.shear_drive ??= { instrument };
  const output = Object.keys(profile.outputs).find((name) => name.startsWith("normal"));
  if (output && !rig.dead_weights) rig.normal_load ??= { instrument, output };
  for (const input of sensorRoles()) if (input in profile.inputs) rig[input] ??= { instrument, input };
}

/** @type {(kind: PartKind, chosen: [string, string | null]) => Values} */
const tableOf = (kind, [instrument, name]) => ({ instrument, ...(name && { [NAMED_BY[kind]]: name }) });

/** @type {(name: string, ...parts: Part[]) => Part} */
const ifThere =
  (name, ...parts) =>
  (table) =>
    within(name, ...(table.at(specOf(name).key).value ? parts : []))(table);

/** @type {(unit: string, hint: string) => Part} */
const coefficients = (unit, hint) =>
  field("Calibration.coefficients", unit ? `Zero and slope, in ${unit}` : "Zero and slope", {
    key: "calibration.coefficients",
    required: false,
    hint,
    write(table, typed) {
      table.value.calibration = typed && { coefficients: typed };
    },
  });

/**
 * @param {(instrument: Values | undefined) => ProfileChoice | undefined} profileOf
 * @param {boolean} isNew
 */
export function roleParts(profileOf, isNew) {
  /** @type {(instrument: Values, kind: PartKind) => (string | undefined)[]} */
  function partsOf(instrument, kind) {
    const profile = profileOf(instrument);
    if (kind === "drive") return profile?.has_drive ? [undefined] : [];
    const parts = profile?.[kind] ?? [];
    return Array.isArray(parts) ? parts : Object.keys(parts);
  }

  /** @type {(rig: Values, kind: PartKind) => Choice[]} */
  const offered = (rig, kind) =>
    rig.instruments.flatMap((/** @type {Values} */ instrument) =>
      partsOf(instrument, kind).map((name) => [
        [instrument.id, name ?? null],
        [instrument.name, name?.replaceAll("_", " ")].filter(Boolean).join(": "),
      ]),
    );

  /** @type {(rig: Values, kind: PartKind, table: Values | undefined) => unknown} */
  function chosenIn(rig, kind, table) {
    if (!table?.instrument) return undefined;
    const instrument = rig.instruments.find((/** @type {Values} */ item) => item.id === table.instrument);
    return [table.instrument, table[NAMED_BY[kind]] ?? partsOf(instrument, kind)[0] ?? null];
  }

  /**
   * `others` are the tables that may stand in its place, with their words.
   * @type {(name: string, label: string, kind: PartKind, hint: string, others?: Record<string, string>) => Part}
   */
  function source(name, label, kind, hint, others = {}) {
    const { key } = specOf(name);
    return field(name, label, {
      choices: ({ form }) => [...offered(form.values, kind), ...Object.entries(others)],
      hint,
      required: hint === CHOOSE,
      read: ({ value, form }) =>
        chosenIn(form.values, kind, value?.[key]) ?? Object.keys(others).find((other) => value?.[other]),
      write(table, chosen) {
        for (const other of Object.keys(others)) table.at(other).value = chosen === other ? {} : undefined;
        // A calibration and a direction belong to the sensor that was there before.
        table.at(key).value = Array.isArray(chosen) ? tableOf(kind, [chosen[0], chosen[1]]) : undefined;
        table.form.reshaped();
      },
    });
  }

  /** @type {(role: string) => Part} */
  function sensor(role) {
    const name = `RigFile.${role}`;
    const unit = role.endsWith("force") ? "N" : "mm";
    // A cell that clips hides the force from its limit, so a new rig must give this. A saved one need not.
    const isAsked = role === "shear_force";
    const range =
      unit === "N"
        ? field("SensorSettings.capacity_n", isAsked ? "Capacity of the shear load cell" : "Capacity", {
            required: isAsked && isNew,
            hint: isAsked ? "as on its label" : "not known",
          })
        : field("SensorSettings.raw_range", "Raw values at the ends of its stroke", { hint: "as 0; 25" });
    return block(
      "fields wide",
      source(name, roleName(role), "inputs", specOf(name).required ? CHOOSE : NOT_FITTED),
      ifThere(
        name,
        ...(isAsked ? [range] : []),
        field("SensorSettings.reversed", `${roleName(role)} is reversed`),
        fold(
          `More about the ${roleName(role).toLowerCase()}`,
          remark("A later calibration or zero takes the place of the zero and slope, until you change them here."),
          coefficients(unit, "or calibrate it once saved"),
          ...(isAsked ? [] : [range]),
          field("SensorSettings.plausible", "Minimum and maximum", { unit, hint: "as -5; 30" }),
          field("SensorSettings.resolution", "Resolution", { unit, ...FROM_PROFILE }),
          ...(role === "vertical_gauge" ? [PLACE_ON_THE_CAP] : []),
        ),
      ),
    );
  }

  /** @type {(place: number, item: Values) => Part} */
  const auxiliarySensor = (place, item) =>
    group(
      `Auxiliary sensor ${place}`,
      field("name", "Sensor's name", { required: true }),
      field("AuxiliarySensorSettings.instrument", "Read by", {
        choices: ({ form }) => offered(form.values, "inputs"),
        read: ({ value, form }) => chosenIn(form.values, "inputs", value),
        write: ({ value }, chosen) => Object.assign(value, { instrument: chosen?.[0], input: chosen?.[1] }),
      }),
      field("AuxiliarySensorSettings.joins", "Joins", {
        labels: ROLE_NAMES,
        hint: "A channel of its own",
        write({ value, form }, joins) {
          Object.assign(value, { joins, unit: undefined, limits: undefined, at_mm: undefined });
          form.reshaped();
        },
      }),
      ...(item.joins === "vertical_gauge" ? [PLACE_ON_THE_CAP] : []),
      ...(item.joins
        ? []
        : [
            field("AuxiliarySensorSettings.unit", "Unit", { hint: "such as kPa" }),
            field("AuxiliarySensorSettings.limits", "Stop beyond", { hint: "as -20; 50" }),
          ]),
      coefficients("", "or calibrate it once saved"),
      field("AuxiliarySensorSettings.reversed", `Auxiliary sensor ${place} is reversed`),
      removeButton("Remove", `Remove auxiliary sensor ${place}`),
    );

  const relayMotor = ifThere(
    "RigFile.plain_motor",
    source("RelayMotorSettings.run", "Relay that runs it", "relays", CHOOSE),
    source("RelayMotorSettings.reverse", "Relay that reverses it", "relays", NOT_FITTED),
    source("RelayMotorSettings.run_backwards", "Or a relay that runs it back", "relays", NOT_FITTED),
    source("RelayMotorSettings.rate", "Output that sets its rate", "outputs", "Set by hand"),
    ifThere("RelayMotorSettings.rate", coefficients("mm/min", "as 0; 0.0005")),
    field(
      "RelayMotorSettings.guarded_only_by_limit_switches",
      "It has no time-out: only limit switches stop it if the PC dies",
      {
        wide: true,
      },
    ),
  );

  const roles = group(
    "Which does what",
    remark("Forward shear and compression must read positive."),
    block(
      "fields wide",
      source("RigFile.shear_drive", roleName("shear_drive"), "drive", CHOOSE, OTHER_DRIVES),
      relayMotor,
      ifThere(
        "RigFile.shear_drive",
        field("DriveSettings.reversed", "Drive is reversed"),
        field("DriveSettings.mm_per_revolution", "Travel for one turn", {
          required: true,
          when: ({ value, form }) =>
            profileOf(form.values.instruments.find((/** @type {Values} */ item) => item.id === value?.instrument))
              ?.needs_gearing,
        }),
        source("DriveSettings.enable", "Relay that enables it", "relays", NOT_FITTED),
      ),
    ),
    block(
      "fields wide",
      source("RigFile.normal_load", roleName("normal_load"), "outputs", CHOOSE, { dead_weights: "Dead weights" }),
      ifThere("RigFile.normal_load", coefficients("N", "unless it is set in N")),
      ifThere(
        "RigFile.dead_weights",
        field("DeadWeightSettings.lever_ratio", "Lever ratio"),
        field("DeadWeightSettings.hanger_load_kg", "Empty hanger, on the specimen"),
      ),
    ),
    ...sensorRoles().map(sensor),
    fold(
      "Switches",
      remark("Each is taken to open when pressed. It must also be wired to stop the motor by itself."),
      within(
        "RigFile.switches",
        ...keysOf("Switches").map((key) => source(`Switches.${key}`, inWords(key), "switches", NOT_FITTED)),
      ),
    ),
  );
  return { roles, auxiliarySensor };
}
