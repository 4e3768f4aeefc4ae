// The kinds of field, and the ways to group them.

import { button, element, say, showItems } from "../dom.js";
import { withUnit } from "../units.js";
import { readNumber, readNumbers, readTable, Unreadable, writeNumber } from "./typed.js";

/** @import { Part, Place, Values } from "./form.js" */
/** @typedef {[value: any, words: string]} Choice */
/**
 * Each function is given the table that holds the field.
 * @typedef {object} Options
 * @property {string} [hint] What happens if it is left empty
 * @property {boolean} [required]
 * @property {boolean} [wide]
 * @property {(table: Place) => unknown} [when] Otherwise it is put away with its value.
 * @property {(table: Place) => any} [read] For a field that is no single key
 * @property {(table: Place, value: any) => void} [write]
 */
/** @typedef {{ control: HTMLElement, show?: () => void }} Control */
/** @typedef {{ table: Place, get: () => any, set: (value: any) => void }} Binding */

const LONG_CHOICE = 17;
const LONG_ON_A_PHONE = 12;

/** @type {(place: Place, what?: string) => string} */
const idOf = (place, what = "") => `${place.form.draft ?? "dialog"}/${place.key}/${what}`.replaceAll(" ", "-");

/** @type {(key: string, label: string, unit: string | undefined, options: Options, make: (binding: Binding) => Control) => Part} */
const field = (key, label, unit, options, make) => (table) => {
  const place = table.at(key);
  const { form } = place;
  const get = () => (options.read ? options.read(table) : place.value);
  /** @param {any} value */
  const put = (value) => {
    if (options.write) options.write(table, value);
    else place.value = value;
  };
  const { control, show } = make({
    table,
    get,
    set(value) {
      put(value);
      form.changed();
    },
  });
  control.id = idOf(place);
  const note = element("p", { className: "problem", id: idOf(place, "problem"), hidden: true });
  control.setAttribute("aria-describedby", note.id);
  if (options.required) control.ariaRequired = "true";
  const words = element("label", { htmlFor: control.id }, withUnit(label, unit));
  const root = element("div", { className: options.wide ? "field wide" : "field" }, words, control, note);
  const isFilled = () => get() !== undefined && get()?.length !== 0;
  form.fields.push({
    key: place.key,
    label,
    unit,
    control,
    note,
    isFilled,
    unreadable: () => get()?.unreadable,
    isMissing: () => Boolean(options.required) && !root.hidden && !isFilled(),
  });

  const isWanted = () => !options.when || Boolean(options.when(table));
  let wasWanted = isWanted();
  /** @type {any} */
  let putAway;
  form.updates.push(() => {
    if (wasWanted && !isWanted()) putAway = get();
    if (wasWanted !== isWanted()) put(wasWanted ? undefined : (get() ?? putAway));
    wasWanted = isWanted();
    root.hidden = !wasWanted && !isFilled(); // whatever would be sent is shown
    show?.();
  });
  return root;
};

/**
 * Text that cannot be read stays in the document, with the reason, so that it is never lost.
 * @param {HTMLInputElement | HTMLTextAreaElement} control
 * @param {Binding} binding
 * @param {(typed: string) => any} read
 * @param {(value: any) => string} write
 * @returns {Control}
 */
function typedInto(control, { get, set }, read, write) {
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
  return { control };
}

/** @type {(key: string, label: string, options?: Options & { type?: string, offers?: Choice[] }) => Part} */
export const text = (key, label, options = {}) =>
  function build(table) {
    const input = element("input", { type: options.type ?? "text", placeholder: options.hint ?? "", maxLength: 2000 });
    const root = field(key, label, undefined, options, (binding) =>
      typedInto(input, binding, (typed) => (options.type === "password" ? typed : typed.trim()), String),
    )(table);
    if (options.offers) {
      const offers = options.offers.map(([value, words]) => new Option(words, value));
      const list = root.appendChild(element("datalist", { id: `${input.id}offers` }, ...offers));
      input.setAttribute("list", list.id);
    }
    return root;
  };

/** @type {(key: string, label: string, unit?: string, options?: Options & { signed?: boolean }) => Part} */
export const number = (key, label, unit, options = {}) =>
  field(key, label, unit, options, (binding) =>
    typedInto(
      // A phone's decimal keys have no minus.
      element("input", { inputMode: options.signed ? "text" : "decimal", placeholder: options.hint ?? "" }),
      binding,
      (typed) => readNumber(typed, unit),
      (value) => (typeof value === "number" ? writeNumber(value, unit) : ""),
    ),
  );

/** @type {(key: string, label: string, unit?: string, options?: Options) => Part} */
export const numbers = (key, label, unit, options = {}) =>
  field(key, label, unit, options, (binding) =>
    typedInto(
      element("input", { placeholder: options.hint ?? "" }),
      binding,
      (typed) => readNumbers(typed, unit),
      (/** @type {number[]} */ values) => values.map((value) => writeNumber(value, unit)).join("; "),
    ),
  );

/** @type {(key: string, label: string, unit: string, options?: Options) => Part} */
export const timeTable = (key, label, unit, options = {}) =>
  field(key, label, unit, { wide: true, ...options }, (binding) =>
    typedInto(
      element("textarea", { rows: 4, placeholder: "Type or paste two columns, one row to a line" }),
      binding,
      (typed) => readTable(typed, unit),
      (/** @type {[number, number][]} */ rows) =>
        rows.map(([minutes, value]) => `${minutes}\t${writeNumber(value, unit)}`).join("\n"),
    ),
  );

/**
 * The hint is offered for leaving it empty. With none, the first choice must be the service's default.
 * @type {(key: string, label: string, choices: Choice[] | ((table: Place) => Choice[]), options?: Options) => Part}
 */
export const choice = (key, label, choices, options = {}) =>
  field(key, label, undefined, options, ({ table, get, set }) => {
    const control = element("select", { onchange: () => set(control.value ? JSON.parse(control.value) : undefined) });
    const encoded = (/** @type {any} */ value) => JSON.stringify(value) ?? "";
    function show() {
      const offered = [...(Array.isArray(choices) ? choices : choices(table))];
      if (options.hint) offered.unshift([undefined, options.hint]);
      const chosen = get() ?? offered[0]?.[0];
      if (!offered.some(([value]) => encoded(value) === encoded(chosen))) offered.unshift([chosen, String(chosen)]);
      showItems(control, offered, ([value, words]) => new Option(words, encoded(value)));
      control.value = encoded(chosen);
      const longest = Math.max(...offered.map(([, words]) => words.length));
      control.className = longest > LONG_CHOICE ? "long" : longest > LONG_ON_A_PHONE ? "long-on-a-phone" : "";
    }
    return { control, show };
  });

/** @type {(yes: string, no: string) => Choice[]} */
export const yesOrNo = (yes, no) => [
  [true, yes],
  [false, no],
];

/** @type {(key: string, label: string, options?: Options) => Part} */
export const tick = (key, label, options = {}) =>
  field(key, label, undefined, options, ({ get, set }) => {
    const control = element("input", { type: "checkbox", onchange: () => set(control.checked || undefined) });
    const show = () => {
      control.checked = Boolean(get());
    };
    return { control, show };
  });

/** @type {(label: string, accept: string, options?: Options) => Part} */
export const file = (label, accept, options = {}) =>
  field("file", label, undefined, { wide: true, ...options }, ({ set }) => {
    const control = element("input", { type: "file", accept, onchange: () => set(control.files?.[0]) });
    return { control };
  });

/** @type {(parts: Part[], place: Place) => Node[]} */
const built = (parts, place) => parts.map((part) => part(place));

/** @type {(key: string, ...parts: Part[]) => Part} */
export const within =
  (key, ...parts) =>
  (place) =>
    element("div", { className: "together" }, ...built(parts, place.at(key)));

/** @type {(words: string) => Part} */
export const remark = (words) => () => element("p", { className: "muted wide" }, words);

/** @type {(legend: string, ...parts: Part[]) => Part} */
export const group =
  (legend, ...parts) =>
  (place) =>
    element("fieldset", { className: "fields wide" }, element("legend", {}, legend), ...built(parts, place));

/**
 * Its heading counts the fields that are filled in, so that none hides in it.
 * @type {(heading: string, ...parts: Part[]) => Part}
 */
export const fold =
  (heading, ...parts) =>
  (place) => {
    const { form } = place;
    const [id, first, count] = [idOf(place, heading), form.fields.length, element("span", { className: "count" })];
    const root = element(
      "details",
      { className: "wide", open: form.openFolds.has(id) },
      element("summary", {}, heading, " ", count),
      element("div", { className: "fields" }, ...built(parts, place)),
    );
    const inside = form.fields.slice(first);
    root.ontoggle = () => (root.open ? form.openFolds.add(id) : form.openFolds.delete(id));
    form.updates.push(() => {
      const filled = inside.filter((field) => field.isFilled()).length;
      say(count, filled && `${filled} set`);
    });
    return root;
  };

/**
 * A table that is there only if ticked.
 * @type {(key: string, label: string, ...parts: Part[]) => Part}
 */
export const optional =
  (key, label, ...parts) =>
  (table) => {
    const place = table.at(key);
    /** @type {Options["write"]} */
    const write = (_, isTicked) => {
      place.value = isTicked ? {} : undefined;
      table.form.reshaped();
    };
    const box = tick(key, label, { wide: true, write })(table);
    return element("div", { className: "together" }, box, ...(place.value ? built(parts, place) : []));
  };

/** @type {(key: string, partsOf: (number: number, item: Values) => Part[]) => Part} */
export const each = (key, partsOf) => (table) => {
  const /** @type {Values[]} */ items = table.at(key).value ?? [];
  const nodes = items.flatMap((item, index) => built(partsOf(index + 1, item), table.at(key).at(index)));
  return element("div", { className: "together" }, ...nodes);
};

/** @type {(key: string, words: string, make: (items: Values[], table: Place) => Values) => Part} */
export const addButton = (key, words, make) => (table) => {
  const place = table.at(key);
  const add = () => {
    place.value = [...(place.value ?? []), make(place.value ?? [], table)];
    place.form.reshaped();
  };
  return button(words, add, { id: idOf(place, "add") });
};

/**
 * For an item of `each`.
 * @type {(words: string, label: string) => Part}
 */
export const removeButton = (words, label) => (item) => {
  const remove = () => {
    const items = item.path.slice(0, -1).reduce((outer, step) => outer[step], item.form.values);
    items.splice(item.path.at(-1), 1);
    item.form.reshaped();
  };
  return button(words, remove, { id: idOf(item, "remove"), ariaLabel: label, className: "remove" });
};

/** @type {(className: string, ...parts: Part[]) => Part} */
export const block =
  (className, ...parts) =>
  (place) =>
    element("div", { className }, ...built(parts, place));
