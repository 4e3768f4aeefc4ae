// The fields of a rig file: its connections, instruments and limits, around their roles.

import {
  addButton,
  block,
  choice,
  each,
  fold,
  group,
  number,
  optional,
  remark,
  removeButton,
  text,
  tick,
  within,
  yesOrNo,
} from "./parts.js";
import { FROM_PROFILE, roleParts, takeFreeRoles } from "./rig-roles.js";

/** @import { Choices } from "#api" */
/** @import { Part, Place, Values } from "./form.js" */
/** @import { Choice } from "./parts.js" */

export const NEW_RIG = {
  links: { "connection-1": { kind: "modbus_tcp" } },
  instruments: { "instrument-1": { link: "connection-1" } },
};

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
        choice(line, `${line.toUpperCase()} line`, yesOrNo("On", "Off"), { ...onSerial, ...FROM_PROFILE }),
      ),
      tick("echo", "The adapter echoes what it sends", onSerial),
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

  const { roles, furtherSensor } = roleParts(profileOf);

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
    roles,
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
