// What the models' JSON Schema says about a key. Scripts name a key with its model, as in "Box.size_mm".

import { SCHEMAS } from "../generated.js";

/** @import { Schema } from "../generated.js" */
/** @typedef {"text" | "password" | "date" | "number" | "numbers" | "table" | "boolean" | "file"} Kind */
/**
 * @typedef {object} Spec
 * @property {string} key
 * @property {Kind} kind
 * @property {boolean} [required]
 * @property {any} [default]
 * @property {string} [unit]
 * @property {any[]} [values] All that it may be, if it is a choice
 * @property {number} [minimum]
 * @property {number} [maximum]
 * @property {number} [minItems]
 * @property {number} [maxItems]
 */

/** @type {(schema: Schema) => Schema[]} The members of a union, without null. */
function membersOf(schema) {
  if (schema.$ref) return membersOf(SCHEMAS[schema.$ref] ?? {});
  if (schema.anyOf) return schema.anyOf.flatMap(membersOf);
  return schema.type === "null" ? [] : [schema];
}

/** @type {(schema: Schema) => any[] | undefined} For a list, those of its items. */
function valuesOf(schema) {
  const members = membersOf(schema.items ?? schema);
  if (!members.every((member) => member.enum || "const" in member)) return undefined;
  return members.flatMap((member) => member.enum ?? [member.const]);
}

/** @type {(schema: Schema) => Kind} */
function kindOf({ type, format, items }) {
  if (type === "array") return items?.type === "array" ? "table" : "numbers";
  if (type === "number" || type === "integer") return "number";
  if (type === "boolean") return "boolean";
  return format === "date" || format === "password" ? format : "text";
}

/** @type {(name: string) => Spec} A name with no model is a key of the form's own, which is not sent as it is. */
export function specOf(name) {
  const [model = "", key] = name.split(".");
  if (key === undefined) return { key: name, kind: "text" };
  const declared = SCHEMAS[model]?.properties?.[key];
  if (!declared) throw new Error(`The schema lacks ${name}.`);
  const schema = { ...membersOf(declared)[0], ...declared };
  const { unit, maximum, minItems, maxItems } = schema;
  return {
    ...{ key, unit, maximum, minItems, maxItems },
    kind: kindOf(schema),
    required: SCHEMAS[model]?.required?.includes(key),
    default: schema.default ?? undefined,
    values: valuesOf(declared),
    minimum: schema.minimum ?? schema.exclusiveMinimum,
  };
}

/** @type {(name: string) => string[]} */
export const choicesOf = (name) => specOf(name).values ?? [];

/** @type {(model: string) => string[]} */
export const keysOf = (model) => Object.keys(SCHEMAS[model]?.properties ?? {});

/** @type {(key: string) => string | undefined} In whichever model has that key. */
export const unitOfKey = (key) =>
  Object.values(SCHEMAS)
    .map((schema) => schema.properties?.[key]?.unit)
    .find(Boolean);
