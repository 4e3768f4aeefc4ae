// The ways to group a form's fields. A table or a list is named as a field is.

import { button, element, say } from "../dom.js";
import { field } from "./fields.js";
import { specOf } from "./schema.js";

/** @import { Options } from "./fields.js" */
/** @import { Part, Place, Values } from "./form.js" */

/** @type {(parts: Part[], place: Place) => Node[]} */
const built = (parts, place) => parts.map((part) => part(place));

/** @type {(name: string, ...parts: Part[]) => Part} */
export const within =
  (name, ...parts) =>
  (place) =>
    element("div", { className: "together" }, ...built(parts, place.at(specOf(name).key)));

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
    const [id, first, count] = [place.id(heading), form.fields.length, element("span", { className: "count" })];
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

/** @type {WeakMap<Values, Values>} By the table that held them */
const tablesSetAside = new WeakMap();

/**
 * A table that is taken out comes back as it was, so that a change of mind loses nothing.
 * @type {(place: Place, isThere: boolean) => void}
 */
export function includeTable(place, isThere) {
  const holder = place.outer;
  holder.value ??= {};
  const key = place.path.at(-1) ?? "";
  const table = place.value ?? tablesSetAside.get(holder.value)?.[key];
  tablesSetAside.set(holder.value, { ...tablesSetAside.get(holder.value), [key]: table });
  place.value = isThere ? (table ?? {}) : undefined;
}

/**
 * A table that is there only if ticked.
 * @type {(name: string, label: string, ...parts: Part[]) => Part}
 */
export const optional =
  (name, label, ...parts) =>
  (table) => {
    const place = table.at(specOf(name).key);
    /** @type {Options["write"]} */
    const write = (_, isTicked) => {
      includeTable(place, Boolean(isTicked));
      table.form.reshaped();
    };
    const box = field(name, label, { kind: "boolean", wide: true, write })(table);
    return element("div", { className: "together" }, box, ...(place.value ? built(parts, place) : []));
  };

/** @type {(name: string, partsOf: (number: number, item: Values) => Part[]) => Part} */
export const each = (name, partsOf) => (table) => {
  const list = table.at(specOf(name).key);
  const /** @type {Values[]} */ items = list.value ?? [];
  const nodes = items.flatMap((item, index) => built(partsOf(index + 1, item), list.at(index)));
  return element("div", { className: "together" }, ...nodes);
};

/** @type {(name: string, words: string, make: (items: Values[], table: Place) => Values) => Part} */
export const addButton = (name, words, make) => (table) => {
  const { key, maxItems = Infinity } = specOf(name);
  const place = table.at(key);
  const add = () => {
    place.value = [...(place.value ?? []), make(place.value ?? [], table)];
    place.form.reshaped();
  };
  return button(words, add, { id: place.id("add"), disabled: place.value?.length >= maxItems });
};

/**
 * For an item of `each`.
 * @type {(words: string, label: string, takeOut?: (index: number) => void) => Part}
 */
export const removeButton = (words, label, takeOut) => (item) => {
  const remove = () => {
    const index = Number(item.path.at(-1));
    if (takeOut) takeOut(index);
    else item.outer.value.splice(index, 1);
    item.form.reshaped();
  };
  return button(words, remove, { id: item.id("remove"), ariaLabel: label, className: "remove" });
};

/**
 * Parts that do not apply are hidden, unless one holds a value: whatever would be sent is shown.
 * @type {(applies: () => boolean, ...parts: Part[]) => Part}
 */
export const onlyIf =
  (applies, ...parts) =>
  (place) => {
    const first = place.form.fields.length;
    const root = element("div", { className: "together" }, ...built(parts, place));
    root.hidden = !applies() && !place.form.fields.slice(first).some((field) => field.isFilled());
    if (root.hidden) place.form.fields.length = first;
    return root;
  };

/** @type {(className: string, ...parts: Part[]) => Part} */
export const block =
  (className, ...parts) =>
  (place) =>
    element("div", { className }, ...built(parts, place));
