// A form's fields. The schema gives each its kind, unit, default, bounds and choices.

import { get } from "../api.js";
import { element, showItems } from "../dom.js";
import { inWords } from "../format.js";
import { withUnit } from "../units.js";
import { readNumber, readNumbers, readTable, Unreadable, writeNumber } from "./numbers.js";
import { specOf } from "./schema.js";

/** @import { Part, Place } from "./form.js" */
/** @import { Spec } from "./schema.js" */
/** @typedef {[value: any, words: string]} Choice */
/**
 * What a script adds to the schema. Each function is given the table that holds the field.
 * @typedef {object} Extras
 * @property {string | ((table: Place) => string)} [hint] What happens if it is left empty, where the schema has no default that says so
 * @property {string} [afterDefault] Words that explain the default
 * @property {Record<string, string | null>} [labels] For its choices. Null hides a second name for a choice.
 * @property {Choice[] | ((table: Place) => Choice[])} [choices] Those that only the page knows, such as a file's columns
 * @property {Choice[]} [offers] Suggestions for a text
 * @property {Record<string, number>} [moreUnits] That a number may be typed in, with their sizes in the API's unit
 * @property {string} [accept] The types of file
 * @property {boolean} [wide]
 * @property {(table: Place) => unknown} [when] Otherwise it is hidden, and its value is set aside.
 * @property {(table: Place) => any} [read] For a field that is no single key
 * @property {(table: Place, value: any) => void} [write]
 */
/** @typedef {Partial<Spec> & Extras} Options */
/** @typedef {{ control: HTMLElement, show?: () => void }} Control */
/** @typedef {{ table: Place, get: () => any, set: (value: any) => void }} Binding */

const LONG_CHOICE = 17;
const LONG_ON_A_PHONE = 12;

/** @type {(name: string, label: string, options?: Options) => Part} `name` is as `specOf` takes it. */
export const field = (name, label, options) => (table) => {
  const spec = { ...specOf(name), ...options };
  const place = table.at(spec.key);
  const { form } = place;
  const get = () => (spec.read ? spec.read(table) : place.value);
  /** @param {any} value */
  function put(value) {
    if (spec.write) spec.write(table, value);
    else place.value = value;
  }
  /** @param {any} value */
  function set(value) {
    put(value);
    form.changed();
  }
  const { control, show } = controlFor(spec, { table, get, set });
  control.id = place.id();
  const note = element("p", { className: "problem", id: place.id("problem"), hidden: true });
  control.setAttribute("aria-describedby", note.id);
  if (spec.required) control.ariaRequired = "true";
  const words = element("label", { htmlFor: control.id }, withUnit(label, spec.unit));
  const root = element("div", { className: spec.wide ? "field wide" : "field" }, words, control, note);
  if (spec.offers) {
    const offers = spec.offers.map(([value, words]) => new Option(words, value));
    root.append(element("datalist", { id: place.id("offers") }, ...offers));
    control.setAttribute("list", place.id("offers"));
  }
  const isFilled = () => get() !== undefined && get()?.length !== 0;
  form.fields.push({
    key: place.key,
    control,
    note,
    isFilled,
    unreadable: () => (isHalfTyped(control) ? "Finish this date, or clear it." : get()?.unreadable),
    isMissing: () => Boolean(spec.required) && !root.hidden && !isFilled(),
  });

  const isWanted = () => !spec.when || Boolean(spec.when(table));
  let wasWanted = isWanted();
  /** @type {any} */
  let setAside;
  form.updates.push(() => {
    if (wasWanted && !isWanted()) setAside = get();
    if (wasWanted !== isWanted()) put(wasWanted ? undefined : (get() ?? setAside));
    wasWanted = isWanted();
    root.hidden = !wasWanted && !isFilled(); // whatever would be sent is shown
    show?.();
  });
  return root;
};

/** @param {HTMLElement} control A browser gives no value for a date with a part missing. */
const isHalfTyped = (control) => control instanceof HTMLInputElement && control.validity.badInput;

/** @type {(spec: Extras, table: Place) => string} */
const hintOf = ({ hint = "" }, table) => (typeof hint === "string" ? hint : hint(table));

/** @type {(spec: Spec & Extras, binding: Binding) => Control} */
function controlFor(spec, binding) {
  const { kind, unit } = spec;
  const hint = () => hintOf(spec, binding.table);
  if (spec.choices || spec.values || spec.labels) return dropDown(spec, binding);
  if (kind === "boolean") return tickBox(spec, binding);
  if (kind === "file") return fileInput(spec, binding);
  /** @param {unknown} value A word, such as "auto", stands for an empty field. */
  const write = (value) => (typeof value === "number" ? writeNumber(value, unit) : "");
  if (kind === "number") {
    const placeholder = () => hint() || `${write(spec.default)}${spec.afterDefault ?? ""}`;
    const inputMode = (spec.minimum ?? -1) < 0 ? "text" : "decimal"; // A phone's decimal keys have no minus.
    const read = (/** @type {string} */ typed) => readNumber(typed, unit, spec.moreUnits);
    return typedInto(element("input", { inputMode }), placeholder, binding, read, write);
  }
  if (kind === "numbers") {
    const writeAll = (/** @type {number[]} */ values) => values.map(write).join("; ");
    return typedInto(element("input"), hint, binding, (typed) => readNumbers(typed, unit), writeAll);
  }
  if (kind === "table") {
    const placeholder = () => "Type or paste two columns, one row to a line";
    const writeRows = (/** @type {number[][]} */ rows) =>
      rows.map(([minutes, value]) => `${minutes}\t${write(value)}`).join("\n");
    return typedInto(
      element("textarea", { rows: 4 }),
      placeholder,
      binding,
      (typed) => readTable(typed, unit),
      writeRows,
    );
  }
  const input = element("input", { type: kind });
  const placeholder = () => hint() || (spec.default ?? "");
  return typedInto(input, placeholder, binding, (typed) => (kind === "password" ? typed : typed.trim()), String);
}

/**
 * A value with no label of its own is shown by its name.
 * @type {(values: any[], labels?: Extras["labels"]) => Choice[]}
 */
export const labelled = (values, labels = {}) =>
  values.filter((value) => labels[value] !== null).map((value) => [value, labels[value] ?? inWords(String(value))]);

/** @type {(spec: Spec) => any[]} */
function valuesOf({ kind, values, minimum = 0, maximum = 0 }) {
  if (kind === "boolean") return [true, false];
  return values ?? Array.from({ length: maximum - minimum + 1 }, (_, index) => minimum + index);
}

/** @type {(spec: Spec & Extras, binding: Binding) => Control} */
function dropDown(spec, { table, get, set }) {
  const control = element("select", { onchange: () => set(control.value ? JSON.parse(control.value) : undefined) });
  const encoded = (/** @type {any} */ value) => JSON.stringify(value) ?? "";
  const choices = spec.choices ?? labelled(valuesOf(spec), spec.labels);
  /** The words of the choice that leaves it empty. A field that shows its default needs none. */
  function emptyChoice() {
    if (spec.hint) return hintOf(spec, table);
    if (spec.required) return get() === undefined && "Choose…";
    return spec.default === undefined && "Not given";
  }
  function show() {
    const offered = [...(Array.isArray(choices) ? choices : choices(table))];
    const empty = emptyChoice();
    if (empty) offered.unshift([undefined, empty]);
    const chosen = get() ?? (empty ? undefined : spec.default);
    if (!offered.some(([value]) => encoded(value) === encoded(chosen))) offered.unshift([chosen, String(chosen)]);
    showItems(control, offered, ([value, words]) => new Option(words, encoded(value)));
    control.value = encoded(chosen);
    const longest = Math.max(...offered.map(([, words]) => words.length));
    control.classList.toggle("long", longest > LONG_CHOICE);
    control.classList.toggle("long-on-a-phone", longest > LONG_ON_A_PHONE);
  }
  return { control, show };
}

/** @type {(spec: Spec, binding: Binding) => Control} */
function tickBox(spec, { get, set }) {
  const control = element("input", { type: "checkbox" });
  control.onchange = () => set(control.checked === Boolean(spec.default) ? undefined : control.checked);
  function show() {
    control.checked = Boolean(get() ?? spec.default);
  }
  return { control, show };
}

/** @type {(spec: Extras, binding: Binding) => Control} A form that is rebuilt keeps its file, and shows it. */
function fileInput({ accept = "" }, { get, set }) {
  const control = element("input", { type: "file", accept, onchange: () => set(control.files?.[0]) });
  const kept = new DataTransfer();
  if (get()) kept.items.add(get());
  control.files = kept.files;
  return { control };
}

/**
 * Text that cannot be read stays in the document, with the reason, so that it is never lost.
 * @param {HTMLInputElement | HTMLTextAreaElement} control
 * @param {() => string} placeholder
 * @param {Binding} binding
 * @param {(typed: string) => any} read
 * @param {(value: any) => string} write
 * @returns {Control}
 */
function typedInto(control, placeholder, { get, set }, read, write) {
  const value = get();
  control.value = value === undefined ? "" : (value.typed ?? write(value));
  control.autocomplete = "off";
  control.oninput = () => {
    const typed = control.value;
    try {
      set(typed.trim() ? read(typed) : undefined);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      set({ typed, unreadable: error.message });
    }
  };
  function show() {
    control.placeholder = placeholder();
  }
  return { control, show };
}
