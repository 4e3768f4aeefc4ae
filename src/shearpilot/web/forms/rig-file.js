// Between a rig file and its form. Links, instruments and sensors are edited as lists, so that a name can be retyped.

import { Refusal } from "../api.js";

/** @import { Values } from "./form.js" */

const LISTS = ["links", "instruments", "sensors"];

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
