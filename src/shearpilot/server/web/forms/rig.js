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
const ROLES = ["shear_drive", "normal_load", ...SENSORS];
const LISTS = ["links", "instruments"];
const DEAD_WEIGHTS = "dead weights";
const FROM_PROFILE = { hint: "As in the profile" };

export const NEW_RIG = {
  links: { "connection-1": { kind: "modbus_tcp" } },
  instruments: { "instrument-1": { link: "connection-1" } },
};

/** @param {Values} link A file's `port` is a number or a name, so the form has a field for each. */
const portKey = (link) => (link.kind === "modbus_tcp" ? "tcp_port" : "port");

/** @param {Values} file */
export function toForm(file) {
  const listed = (/** @type {string} */ key) =>
    Object.entries(file[key]).map(([id, keys]) => ({ id, name: id, ...keys }));
  const links = listed("links").map(({ port, ...link }) => ({ ...link, [portKey(link)]: port }));
  return { ...file, limits: { min_travel_mm: -1, ...file.limits }, links, instruments: listed("instruments") };
}

/** @param {Values} values */
export function toFile(values) {
  const file = structuredClone(values);
  const nameOf = (/** @type {string} */ list, /** @type {string} */ id) =>
    values[list].find((/** @type {Values} */ item) => item.id === id)?.name;
  for (const link of file.links) Object.assign(link, { tcp_port: undefined, port: link[portKey(link)] });
  for (const instrument of file.instruments) instrument.link = nameOf("links", instrument.link);
  for (const role of ROLES) if (file[role]) file[role].instrument = nameOf("instruments", file[role].instrument);
  for (const list of LISTS) {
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
  const index = LISTS.includes(list) ? values[list].findIndex((/** @type {Values} */ item) => item.name === name) : -1;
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
      Object.entries({ modbus_tcp: "Modbus TCP", modbus_rtu: "Modbus RTU, serial", ascii: "Text, serial" }),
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
  if (profile.has_drive) rig.shear_drive ??= { instrument };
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

  /** @type {(role: string, channel: "input" | "output" | undefined, hint: string, ...more: Choice[]) => Part} */
  function source(role, channel, hint, ...more) {
    /** @type {(instrument: Values) => (string | undefined)[]} */
    function channelsOf(instrument) {
      const profile = profileOf(instrument);
      if (!channel) return profile?.has_drive ? [undefined] : [];
      return Object.keys(profile?.[`${channel}s`] ?? {});
    }
    /** @type {(rig: Place) => Choice[]} */
    const offered = (rig) => [
      ...rig.value.instruments.flatMap((/** @type {Values} */ instrument) =>
        channelsOf(instrument).map((name) => [
          [instrument.id, name ?? null],
          [instrument.name, name?.replaceAll("_", " ")].filter(Boolean).join(": "),
        ]),
      ),
      ...more,
    ];
    return choice(role, roleName(role), offered, {
      hint,
      required: hint !== "Not fitted",
      read({ value: rig }) {
        if (!rig[role]) return role === "normal_load" && rig.dead_weights ? DEAD_WEIGHTS : undefined;
        const instrument = rig.instruments.find((/** @type {Values} */ item) => item.id === rig[role].instrument);
        return [rig[role].instrument, (channel && (rig[role][channel] ?? channelsOf(instrument)[0])) ?? null];
      },
      write({ value: rig, form }, chosen) {
        if (role === "normal_load") rig.dead_weights = chosen === DEAD_WEIGHTS ? {} : undefined;
        // A calibration and a direction belong to the sensor that was there before.
        rig[role] = Array.isArray(chosen)
          ? { instrument: chosen[0], ...(channel && { [channel]: chosen[1] }) }
          : undefined;
        form.reshaped();
      },
    });
  }

  /** @type {(key: string, ...parts: Part[]) => Part} */
  const ifThere =
    (key, ...parts) =>
    (rig) =>
      within(key, ...(rig.value[key] ? parts : []))(rig);

  /** @type {(unit: string, hint: string) => Part} */
  const coefficients = (unit, hint) =>
    numbers("calibration.coefficients", `Zero and slope, in ${unit}`, "", {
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
      source(role, "input", role === "shear_force" ? "Choose…" : "Not fitted"),
      ifThere(
        role,
        tick("reversed", `${roleName(role)} is reversed`),
        fold(
          `More about the ${roleName(role).toLowerCase()}`,
          coefficients(unit, "or calibrate it once saved"),
          numbers("plausible", "Lowest and highest", unit, { hint: "as -5; 30" }),
          number("resolution", "Resolution", unit, FROM_PROFILE),
        ),
      ),
    );
  }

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
      ...(place > 1 ? [removeButton("Remove", `Remove instrument ${place}`)] : []),
    );

  return [
    ...(isNew ? [text("name", "Rig's name", { required: true, hint: "such as box-1" })] : []),
    number("poll_period_s", "Time between readings", "s", { hint: "0.2" }),
    optional(
      "simulator",
      "This rig is the simulator, on this PC",
      number("speed", "Simulator's speed", "×", { hint: "1" }),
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
        source("shear_drive", undefined, "Choose…"),
        ifThere(
          "shear_drive",
          tick("reversed", "Drive is reversed"),
          number("mm_per_revolution", "Travel for one turn", "mm", {
            required: true,
            when: ({ value, form }) =>
              profileOf(form.values.instruments.find((/** @type {Values} */ item) => item.id === value?.instrument))
                ?.needs_gearing,
          }),
        ),
      ),
      block(
        "fields wide",
        source("normal_load", "output", "Choose…", [DEAD_WEIGHTS, "Dead weights"]),
        ifThere("normal_load", coefficients("N", "unless it is set in N")),
        ifThere(
          "dead_weights",
          number("lever_ratio", "Lever ratio", "", { required: true }),
          number("hanger_load_kg", "Empty hanger, on the specimen", "kg", { required: true }),
        ),
      ),
      ...SENSORS.map(sensor),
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
          number("stale_after_s", "Stop without a value for", "s", { hint: "3" }),
          number("give_up_after_s", "Give up without a value for", "s", { hint: "120" }),
        ),
      ),
    ),
  ];
}
