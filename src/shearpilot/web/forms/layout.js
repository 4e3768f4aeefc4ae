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
      place.value = isTicked ? {} : undefined;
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
 * @type {(words: string, label: string) => Part}
 */
export const removeButton = (words, label) => (item) => {
  const remove = () => {
    const items = item.path.slice(0, -1).reduce((outer, step) => outer[step], item.form.values);
    items.splice(item.path.at(-1), 1);
    item.form.reshaped();
  };
  return button(words, remove, { id: item.id("remove"), ariaLabel: label, className: "remove" });
};

/** @type {(className: string, ...parts: Part[]) => Part} */
export const block =
  (className, ...parts) =>
  (place) =>
    element("div", { className }, ...built(parts, place));
