// The fields of a rig file: its connections, instruments and limits, around their roles.

import { RequestError } from "../api.js";
import { field, labelled } from "./fields.js";
import { addButton, block, each, fold, group, optional, remark, removeButton, within } from "./layout.js";
import { FROM_PROFILE, roleParts, takeFreeRoles } from "./rig-roles.js";
import { choicesOf } from "./schema.js";

/** @import { Choices } from "#api" */
/** @import { Part, Place, Values } from "./form.js" */
/** @import { Choice } from "./fields.js" */

export const newRig = () => ({
  links: { "connection-1": { kind: "modbus_tcp" } },
  instruments: { "instrument-1": { link: "connection-1", id: newIdentity("instrument") } },
});

/** @param {string} word So that it inherits no calibration from one that has been removed. */
const newIdentity = (word) => `${word}-${crypto.getRandomValues(new Uint32Array(1))}`;

/** @type {(word: string, items: Values[]) => Values} */
function newItem(word, items) {
  let count = items.length + 1;
  while (items.some((item) => item.name === `${word}-${count}`)) count++;
  const name = `${word}-${count}`;
  const identity = newIdentity(word);
  return { id: identity, name, identity };
}

/** @type {(place: number, ports: Choices["serial_ports"]) => Part} */
function link(place, ports) {
  const onNetwork = { when: (/** @type {Place} */ table) => table.value.kind === "modbus_tcp" };
  const onSerial = { when: (/** @type {Place} */ table) => table.value.kind !== "modbus_tcp" };
  const offered = (/** @type {string} */ key) =>
    ports.filter((port) => port[key]).map((port) => /** @type {Choice} */ ([port[key], port.description]));
  const fromProfile = { ...onSerial, ...FROM_PROFILE };
  const onOrOff = { ...fromProfile, labels: { true: "On", false: "Off" } };
  const kinds = { modbus_tcp: "Modbus TCP", modbus_rtu: "Modbus RTU, serial", serial: "Other, serial", ascii: null };
  return group(
    `Connection ${place}`,
    field("name", "Connection's name", { required: true }),
    field("SerialLink.kind", "Kind", {
      choices: labelled([...choicesOf("TcpLink.kind"), ...choicesOf("SerialLink.kind")], kinds),
    }),
    field("TcpLink.host", "Network address", onNetwork),
    field("TcpLink.port", "TCP port", { ...onNetwork, key: "tcp_port" }),
    field("SerialLink.port", "Serial port", { ...onSerial, offers: offered("port"), hint: "such as COM3" }),
    field("SerialLink.usb_serial_number", "Or the USB adapter's number", {
      ...onSerial,
      offers: offered("usb_serial_number"),
    }),
    fold(
      "Line settings",
      field("TcpLink.timeout_s", "Wait for a reply", { hint: "as usual" }),
      field("SerialLink.baud", "Baud rate", fromProfile),
      field("SerialLink.data_bits", "Data bits", fromProfile),
      field("SerialLink.parity", "Parity", fromProfile),
      field("SerialLink.stop_bits", "Stop bits", fromProfile),
      field("SerialLink.dtr", "DTR line", onOrOff),
      field("SerialLink.rts", "RTS line", onOrOff),
      field("SerialLink.echo", "The adapter echoes what it sends", onSerial),
      ...(place > 1 ? [removeButton("Remove", `Remove connection ${place}`)] : []),
    ),
  );
}

/**
 * @param {Choices} choices
 * @param {boolean} isNew
 * @returns {Part[]}
 */
export function rigParts({ profiles, serial_ports }, isNew) {
  const profileOf = (/** @type {Values | undefined} */ instrument) =>
    profiles.find(({ profile }) => profile === instrument?.profile);

  const { roles, auxiliarySensor } = roleParts(profileOf, isNew);

  /** @type {(place: number) => Part} */
  const instrument = (place) =>
    group(
      `Instrument ${place}`,
      field("name", "Instrument's name", { required: true }),
      field("InstrumentSettings.profile", "Profile", {
        choices: profiles.map(({ profile, name }) => [profile, name]),
        write({ value: item, form }, name) {
          item.profile = name;
          const profile = profileOf(item);
          if (profile) takeFreeRoles(form.values, item.id, profile);
          form.reshaped();
        },
      }),
      field("InstrumentSettings.link", "Connection", {
        choices: ({ form }) => form.values.links.map((/** @type {Values} */ { id, name }) => [id, name ?? ""]),
      }),
      field("InstrumentSettings.address", "Unit number"),
      field("InstrumentSettings.reply_address", "Unit number in its replies", { hint: "the same" }),
      ...(place > 1 ? [removeButton("Remove", `Remove instrument ${place}`)] : []),
    );

  return [
    ...(isNew ? [field("RigFile.name", "Rig's name", { hint: "such as box-1" })] : []),
    field("RigFile.poll_period_s", "Time between readings"),
    optional(
      "RigFile.simulator",
      "This rig is the simulator, on this PC",
      field("SimulatorSettings.speed", "Simulator's speed"),
      field("SimulatorSettings.motor_rate_mm_per_min", "Rate of its relay-switched motor", {
        when: ({ form }) => form.values.plain_motor,
      }),
    ),
    each("RigFile.links", (place) => [link(place, serial_ports)]),
    block(
      "buttons wide",
      addButton("RigFile.links", "Add a connection", (links) => ({
        ...newItem("connection", links),
        kind: "modbus_tcp",
      })),
    ),
    each("RigFile.instruments", (place) => [instrument(place)]),
    block(
      "buttons wide",
      addButton("RigFile.instruments", "Add an instrument", (instruments, rig) => ({
        ...newItem("instrument", instruments),
        link: rig.value.links.at(-1).id,
      })),
    ),
    roles,
    each("RigFile.sensors", (place, item) => [auxiliarySensor(place, item)]),
    block(
      "buttons wide",
      addButton("RigFile.sensors", "Add an auxiliary sensor", (sensors) => newItem("sensor", sensors)),
    ),
    group(
      "Limits",
      remark("Give what the weakest part can bear. These do not replace wired limit switches."),
      within(
        "RigFile.limits",
        field("RigLimits.max_shear_force_n", "Maximum shear force"),
        field("RigLimits.max_normal_force_n", "Maximum normal force"),
        field("RigLimits.max_rate_mm_per_min", "Maximum rate"),
        field("RigLimits.min_travel_mm", "Minimum travel"),
        field("RigLimits.max_travel_mm", "Maximum travel"),
        fold(
          "More limits",
          field("RigLimits.max_move_mm", "Maximum single move"),
          field("RigLimits.max_tilt_deg", "Maximum tilt of the cap"),
          field("RigLimits.stale_after_s", "Stop without a value for"),
          field("RigLimits.give_up_after_s", "Give up without a value for"),
        ),
      ),
    ),
  ];
}

// Between a rig file and its form. Links, instruments and sensors are edited as lists, so that a name can be retyped.
// In the form, `id` is how others refer to an item, and `identity` is the file's own id.

const LISTS = ["links", "instruments", "sensors"];

/** @param {Values} link A file's `port` is a number or a name, so the form has a field for each. */
const portKey = (link) => (link.kind === "modbus_tcp" ? "tcp_port" : "port");

/** @param {Values} file */
export function toForm(file) {
  const listed = (/** @type {string} */ key) =>
    Object.entries(file[key] ?? {}).map(([id, keys]) => ({ ...keys, id, name: id, identity: keys.id }));
  const links = listed("links").map(({ port, ...link }) => ({
    ...link,
    kind: link.kind === "ascii" ? "serial" : link.kind,
    [portKey(link)]: port,
  }));
  return { ...file, links, instruments: listed("instruments"), sensors: listed("sensors") };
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
    if (twice >= 0) throw new RequestError(422, message, [{ key: `${list}[${twice + 1}].name`, message }]);
    file[list] = Object.fromEntries(
      items.map(({ id, name, identity, ...keys }) => {
        const oldName = name === id ? undefined : id;
        return [name, list === "links" ? keys : { id: identity ?? oldName, ...keys }];
      }),
    );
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
