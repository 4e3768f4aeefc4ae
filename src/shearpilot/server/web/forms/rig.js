// The fields of a rig file. Its links and instruments are edited as lists, so that a name can be retyped.

import { Refusal } from "../api.js";
import { roleName } from "../wording.js";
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
  remark,
  removeButton,
  text,
  tick,
  within,
} from "./parts.js";

/** @import { Choices, ProfileChoice } from "#api" */
/** @import { Part, Place, Values } from "./form.js" */
/** @import { Choice } from "./parts.js" */

const SENSORS = ["shear_force", "normal_force", "horizontal_gauge", "vertical_gauge"];
const LISTS = ["links", "instruments", "sensors"];
const OTHER_DRIVES = { plain_motor: "A plain motor, on relays", manual_drive: "Run by hand" };
const SWITCHES = { emergency_stop: "Emergency stop", forward_limit: "Forward limit", backward_limit: "Backward limit" };
const [CHOOSE, NOT_FITTED] = ["Choose…", "Not fitted"];
/** @typedef {"drive" | "inputs" | "outputs" | "relays" | "switches"} PartKind */
const NAMED_BY = { drive: "", inputs: "input", outputs: "output", relays: "output", switches: "input" };
const FROM_PROFILE = { hint: "As in the profile" };

const PLACE_ON_THE_CAP = number("at_mm", "Forward of the cap's centre", "mm", { signed: true, hint: "for the tilt" });

export const NEW_RIG = {
  links: { "connection-1": { kind: "modbus_tcp" } },
  instruments: { "instrument-1": { link: "connection-1" } },
};

/** @param {Values} link A file's `port` is a number or a name, so the form has a field for each. */
const portKey = (link) => (link.kind === "modbus_tcp" ? "tcp_port" : "port");

/** @param {Values} file */
export function toForm(file) {
  const listed = (/** @type {string} */ key) =>
    Object.entries(file[key] ?? {}).map(([id, keys]) => ({ id, name: id, ...keys }));
  const links = listed("links").map(({ port, ...link }) => ({
    ...link,
    kind: link.kind === "ascii" ? "serial" : link.kind,
    [portKey(link)]: port,
  }));
  const limits = { min_travel_mm: -1, ...file.limits };
  return { ...file, limits, links, instruments: listed("instruments"), sensors: listed("sensors") };
}

/** @param {Values} values */
export function toFile(values) {
  const file = structuredClone(values);
  const nameOf = (/** @type {string} */ list, /** @type {string} */ id) =>
    values[list].find((/** @type {Values} */ item) => item.id === id)?.name;
  for (const link of file.links) Object.assign(link, { tcp_port: undefined, port: link[portKey(link)] });
  for (const instrument of file.instruments) instrument.link = nameOf("links", instrument.link);
  /** @param {Values} table */
  function nameInstruments(table) {
    if (table.instrument) table.instrument = nameOf("instruments", table.instrument);
    for (const inner of Object.values(table)) if (inner && typeof inner === "object") nameInstruments(inner);
  }
  nameInstruments(file);
  if (!file.sensors?.length) file.sensors = undefined;
  for (const list of LISTS.filter((key) => file[key])) {
    const /** @type {Values[]} */ items = file[list];
    const twice = items.findIndex((item, index) => items.findIndex(({ name }) => name === item.name) < index);
    const message = "That name is taken. Choose another.";
    if (twice >= 0) throw new Refusal(422, message, [{ key: `${list}[${twice + 1}].name`, message }]);
    file[list] = Object.fromEntries(items.map(({ id: _, name, ...keys }) => [name, keys]));
  }
  return file;
}

/** @type {(key: string, values: Values) => string} */
export function keyInForm(key, values) {
  const [list = "", name, ...rest] = key.replace(/^rig\./, "").split(".");
  const index = LISTS.includes(list)
    ? (values[list] ?? []).findIndex((/** @type {Values} */ item) => item.name === name)
    : -1;
  if (index < 0) return key.replace(/^rig\./, "");
  const inner = rest.map((step) => (step === "port" ? portKey(values[list][index]) : step));
  return [`${list}[${index + 1}]`, ...inner].join(".");
}

/** @type {(word: string, items: Values[]) => Values} */
function newItem(word, items) {
  let count = items.length + 1;
  while (items.some((item) => [item.id, item.name].includes(`${word}-${count}`))) count++;
  return { id: `${word}-${count}`, name: `${word}-${count}` };
}

/** @type {(place: number, ports: Choices["serial_ports"]) => Part} */
function link(place, ports) {
  const onNetwork = { when: (/** @type {Place} */ table) => table.value.kind === "modbus_tcp" };
  const onSerial = { when: (/** @type {Place} */ table) => table.value.kind !== "modbus_tcp" };
  const offered = (/** @type {string} */ key) =>
    ports.filter((port) => port[key]).map((port) => /** @type {Choice} */ ([port[key], port.description]));
  return group(
    `Connection ${place}`,
    text("name", "Connection's name", { required: true }),
    choice(
      "kind",
      "Kind",
      Object.entries({ modbus_tcp: "Modbus TCP", modbus_rtu: "Modbus RTU, serial", serial: "Other, serial" }),
    ),
    text("host", "Network address", { ...onNetwork, required: true }),
    number("tcp_port", "TCP port", "", { ...onNetwork, hint: "502" }),
    text("port", "Serial port", { ...onSerial, offers: offered("port"), hint: "such as COM3" }),
    text("usb_serial_number", "Or the USB adapter's number", { ...onSerial, offers: offered("usb_serial_number") }),
    fold(
      "Line settings",
      number("timeout_s", "Wait for a reply", "s"),
      number("baud", "Baud rate", "", { ...onSerial, ...FROM_PROFILE }),
      number("data_bits", "Data bits", "", { ...onSerial, ...FROM_PROFILE }),
      choice("parity", "Parity", Object.entries({ none: "None", even: "Even", odd: "Odd" }), {
        ...onSerial,
        ...FROM_PROFILE,
      }),
      number("stop_bits", "Stop bits", "", { ...onSerial, ...FROM_PROFILE }),
      ...["dtr", "rts"].map((line) =>
        choice(
          line,
          `${line.toUpperCase()} line`,
          [
            [true, "On"],
            [false, "Off"],
          ],
          { ...onSerial, ...FROM_PROFILE },
        ),
      ),
      tick("echo", "The adapter echoes what it sends", onSerial),
      ...(place > 1 ? [removeButton("Remove", `Remove connection ${place}`)] : []),
    ),
  );
}

/**
 * An instrument takes the jobs that are still free and that its profile names.
 * @type {(rig: Values, instrument: string, profile: ProfileChoice) => void}
 */
function takeFreeRoles(rig, instrument, profile) {
  if (profile.has_drive && !rig.plain_motor && !rig.manual_drive) rig.shear_drive ??= { instrument };
  const output = Object.keys(profile.outputs).find((name) => name.startsWith("normal"));
  if (output && !rig.dead_weights) rig.normal_load ??= { instrument, output };
  for (const input of SENSORS) if (input in profile.inputs) rig[input] ??= { instrument, input };
}

/**
 * @param {Choices} choices
 * @param {boolean} isNew
 * @returns {Part[]}
 */
export function rigParts({ profiles, serial_ports }, isNew) {
  const profileOf = (/** @type {Values | undefined} */ instrument) =>
    profiles.find(({ profile }) => profile === instrument?.profile);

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

  /** @type {(kind: PartKind, chosen: [string, string | null]) => Values} */
  const tableOf = (kind, [instrument, name]) => ({ instrument, ...(name && { [NAMED_BY[kind]]: name }) });

  /**
   * `others` are the tables that may stand in its place, with their words.
   * @type {(key: string, label: string, kind: PartKind, hint: string, others?: Record<string, string>) => Part}
   */
  const source = (key, label, kind, hint, others = {}) =>
    choice(key, label, ({ form }) => [...offered(form.values, kind), ...Object.entries(others)], {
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

  /** @type {(key: string, ...parts: Part[]) => Part} */
  const ifThere =
    (key, ...parts) =>
    (rig) =>
      within(key, ...(rig.value[key] ? parts : []))(rig);

  /** @type {(unit: string, hint: string) => Part} */
  const coefficients = (unit, hint) =>
    numbers("calibration.coefficients", unit ? `Zero and slope, in ${unit}` : "Zero and slope", "", {
      hint,
      write(table, typed) {
        table.value.calibration = typed && { coefficients: typed };
      },
    });

  /** @type {(role: string) => Part} */
  function sensor(role) {
    const unit = role.endsWith("force") ? "N" : "mm";
    return block(
      "fields wide",
      source(role, roleName(role), "inputs", role === "shear_force" ? CHOOSE : NOT_FITTED),
      ifThere(
        role,
        tick("reversed", `${roleName(role)} is reversed`),
        fold(
          `More about the ${roleName(role).toLowerCase()}`,
          coefficients(unit, "or calibrate it once saved"),
          numbers("plausible", "Lowest and highest", unit, { hint: "as -5; 30" }),
          number("resolution", "Resolution", unit, FROM_PROFILE),
          ...(role === "vertical_gauge" ? [PLACE_ON_THE_CAP] : []),
        ),
      ),
    );
  }

  /** @type {(place: number, item: Values) => Part} */
  const furtherSensor = (place, item) =>
    group(
      `Further sensor ${place}`,
      text("name", "Sensor's name", { required: true }),
      choice("instrument", "Read by", ({ form }) => offered(form.values, "inputs"), {
        hint: CHOOSE,
        required: true,
        read: ({ value, form }) => chosenIn(form.values, "inputs", value),
        write: ({ value }, chosen) => Object.assign(value, { instrument: chosen?.[0], input: chosen?.[1] }),
      }),
      choice(
        "joins",
        "Joins",
        SENSORS.map((role) => [role, roleName(role)]),
        {
          hint: "A channel of its own",
          write({ value, form }, joins) {
            Object.assign(value, { joins, unit: undefined, limits: undefined, at_mm: undefined });
            form.reshaped();
          },
        },
      ),
      ...(item.joins === "vertical_gauge" ? [PLACE_ON_THE_CAP] : []),
      ...(item.joins
        ? []
        : [
            text("unit", "Unit", { hint: "such as kPa" }),
            numbers("limits", "Stop beyond", "", { hint: "as -20; 50" }),
          ]),
      coefficients("", "or calibrate it once saved"),
      tick("reversed", `Further sensor ${place} is reversed`),
      removeButton("Remove", `Remove further sensor ${place}`),
    );

  const plainMotor = ifThere(
    "plain_motor",
    source("run", "Relay that runs it", "relays", CHOOSE),
    source("reverse", "Relay that reverses it", "relays", NOT_FITTED),
    source("run_backwards", "Or a relay that runs it back", "relays", NOT_FITTED),
    source("rate", "Output that sets its rate", "outputs", "Set by hand"),
    ifThere("rate", coefficients("mm/min", "as 0; 0.0005")),
    tick("guarded_only_by_limit_switches", "It has no time-out: only limit switches stop it if the PC dies", {
      wide: true,
    }),
  );

  /** @type {(place: number) => Part} */
  const instrument = (place) =>
    group(
      `Instrument ${place}`,
      text("name", "Instrument's name", { required: true }),
      choice(
        "profile",
        "Profile",
        profiles.map(({ profile, name }) => [profile, name]),
        {
          hint: "Choose…",
          required: true,
          write({ value: item, form }, name) {
            item.profile = name;
            const profile = profileOf(item);
            if (profile) takeFreeRoles(form.values, item.id, profile);
            form.reshaped();
          },
        },
      ),
      choice("link", "Connection", ({ form }) =>
        form.values.links.map((/** @type {Values} */ { id, name }) => [id, name ?? ""]),
      ),
      number("address", "Unit number", "", { hint: "1" }),
      number("reply_address", "Unit number in its replies", "", { hint: "the same" }),
      ...(place > 1 ? [removeButton("Remove", `Remove instrument ${place}`)] : []),
    );

  return [
    ...(isNew ? [text("name", "Rig's name", { required: true, hint: "such as box-1" })] : []),
    number("poll_period_s", "Time between readings", "s", { hint: "0.2" }),
    optional(
      "simulator",
      "This rig is the simulator, on this PC",
      number("speed", "Simulator's speed", "×", { hint: "1" }),
      number("motor_rate_mm_per_min", "Its plain motor's rate", "mm/min", {
        hint: "1",
        when: ({ form }) => form.values.plain_motor,
      }),
    ),
    each("links", (place) => [link(place, serial_ports)]),
    block(
      "buttons wide",
      addButton("links", "Add a connection", (links) => ({ ...newItem("connection", links), kind: "modbus_tcp" })),
    ),
    each("instruments", (place) => [instrument(place)]),
    block(
      "buttons wide",
      addButton("instruments", "Add an instrument", (instruments, rig) => ({
        ...newItem("instrument", instruments),
        link: rig.value.links.at(-1).id,
      })),
    ),
    group(
      "Which does what",
      remark("Forward shear and compression must read positive."),
      block(
        "fields wide",
        source("shear_drive", roleName("shear_drive"), "drive", CHOOSE, OTHER_DRIVES),
        plainMotor,
        ifThere(
          "shear_drive",
          tick("reversed", "Drive is reversed"),
          number("mm_per_revolution", "Travel for one turn", "mm", {
            required: true,
            when: ({ value, form }) =>
              profileOf(form.values.instruments.find((/** @type {Values} */ item) => item.id === value?.instrument))
                ?.needs_gearing,
          }),
          source("enable", "Relay that enables it", "relays", NOT_FITTED),
        ),
      ),
      block(
        "fields wide",
        source("normal_load", roleName("normal_load"), "outputs", CHOOSE, { dead_weights: "Dead weights" }),
        ifThere("normal_load", coefficients("N", "unless it is set in N")),
        ifThere(
          "dead_weights",
          number("lever_ratio", "Lever ratio", "", { required: true }),
          number("hanger_load_kg", "Empty hanger, on the specimen", "kg", { required: true }),
        ),
      ),
      ...SENSORS.map(sensor),
      fold(
        "Switches",
        remark("Each is taken to open when pressed. It must also be wired to stop the motor by itself."),
        within(
          "switches",
          ...Object.entries(SWITCHES).map(([key, label]) => source(key, label, "switches", NOT_FITTED)),
        ),
      ),
    ),
    each("sensors", (place, item) => [furtherSensor(place, item)]),
    block(
      "buttons wide",
      addButton("sensors", "Add a further sensor", (sensors) => newItem("sensor", sensors)),
    ),
    group(
      "Limits",
      remark("Give what the weakest part can bear. These do not replace wired limit switches."),
      within(
        "limits",
        number("max_shear_force_n", "Most shear force", "N", { required: true }),
        number("max_normal_force_n", "Most normal force", "N", { required: true }),
        number("max_rate_mm_per_min", "Fastest rate", "mm/min", { required: true }),
        number("min_travel_mm", "Furthest back", "mm", { signed: true, required: true }),
        number("max_travel_mm", "Furthest forward", "mm", { signed: true, required: true }),
        fold(
          "More limits",
          number("max_move_mm", "Longest single move", "mm"),
          number("max_tilt_deg", "Most tilt of the cap", "°"),
          number("stale_after_s", "Stop without a value for", "s", { hint: "3" }),
          number("give_up_after_s", "Give up without a value for", "s", { hint: "120" }),
        ),
      ),
    ),
  ];
}
