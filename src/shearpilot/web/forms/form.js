// A form edits a document with the API's own keys, so a refusal can be shown beside its field,
// and keys that have no field pass through unchanged.

import { Refusal } from "../api.js";
import { element, say } from "../dom.js";
import { sentence } from "../wording.js";

/** @import { Problem } from "#api" */
/** @typedef {Record<string, any>} Values */
/** @typedef {(place: Place) => Node} Part Builds a piece of a form, for the table at that place. */
/**
 * @typedef {object} Field
 * @property {string} key As in a refusal: stages[2].normal_stress_kpa
 * @property {string} label
 * @property {string} [unit]
 * @property {HTMLElement} control
 * @property {HTMLElement} note Where its problem is shown
 * @property {() => boolean} isFilled
 * @property {() => string | undefined} unreadable
 * @property {() => boolean} isMissing
 */

const KEY_IN_TEXT = /\b[a-z]\w*(?:\.[a-z]\w*)+|\b[a-z]+(?:_[a-z\d]+)+/g;
const BARE_BOUND = /\b((?:least|most|than|above|below|to) )(-?[\d.]+(?:e[-+]?\d+)?)(?=[,.]?(?: [(a-z]|$)|\. )/g;

/** @type {Set<string>} Of the forms that keep a draft */
const OPEN_FOLDS = new Set();

/** One table or value within the document. */
export class Place {
  /**
   * @param {Form} form
   * @param {(string | number)[]} path
   */
  constructor(form, path) {
    this.form = form;
    this.path = path;
  }

  /** @param {string | number} key It may have dots. */
  at(key) {
    return new Place(this.form, [...this.path, ...(typeof key === "number" ? [key] : key.split("."))]);
  }

  get key() {
    return this.path
      .map((step) => (typeof step === "number" ? `[${step + 1}]` : `.${step}`))
      .join("")
      .slice(1);
  }

  /** @returns {any} */
  get value() {
    return this.path.reduce((outer, step) => outer?.[step], this.form.values) ?? undefined;
  }

  set value(value) {
    const last = this.path.at(-1) ?? "";
    const outer = new Place(this.form, this.path.slice(0, -1));
    if (value === undefined) delete outer.value?.[last];
    else if (outer.value) outer.value[last] = value;
    else outer.value = { [last]: value };
  }
}

export class Form {
  root = element("div", { className: "fields" });
  /** For problems that belong to no field. Its owner puts it beside the form's main button. */
  refusal = element("p", { className: "notice bad", role: "alert", hidden: true });
  /** @type {Field[]} */
  fields = [];
  /** @type {(() => void)[]} Each brings a part up to date with the document. */
  updates = [];
  onchange = () => {};

  /**
   * @param {Part[]} parts
   * @param {Values} values
   * @param {string} [draft] The name under which what is typed outlasts a reload
   */
  constructor(parts, values, draft) {
    const kept = draft && sessionStorage.getItem(draft);
    this.parts = parts;
    this.draft = draft;
    this.openFolds = draft ? OPEN_FOLDS : new Set();
    this.isTouched = Boolean(kept);
    /** @type {Values} */
    this.values = kept ? JSON.parse(kept) : structuredClone(values);
    this.#build();
  }

  changed() {
    this.isTouched = true;
    for (const update of this.updates) update();
    if (this.draft) sessionStorage.setItem(this.draft, JSON.stringify(this.values));
    this.onchange();
  }

  /** After parts have come or gone. */
  reshaped() {
    const focused = document.activeElement?.id;
    this.#build();
    if (focused) (document.getElementById(focused) ?? this.fields[0]?.control)?.focus({ preventScroll: true });
    this.changed();
  }

  /** @param {Values} values */
  replace(values) {
    this.values = structuredClone(values);
    this.reshaped();
  }

  forgetDraft() {
    if (this.draft) sessionStorage.removeItem(this.draft);
  }

  /**
   * What the page itself can see to be wrong.
   * @returns {Problem[]}
   */
  ownProblems(withMissing = true) {
    return this.fields.flatMap((field) => {
      const message = field.unreadable() ?? (withMissing && field.isMissing() && "This is needed.");
      return message ? [{ key: field.key, message }] : [];
    });
  }

  /** @param {readonly Problem[]} problems */
  show(problems) {
    /** @type {Map<Field | undefined, Set<string>>} */
    const messages = new Map();
    for (const problem of problems) {
      const field = this.#fieldOf(problem);
      messages.set(field, (messages.get(field) ?? new Set()).add(this.inOwnWords(problem)));
    }
    for (const field of this.fields) {
      say(field.note, [...(messages.get(field) ?? [])].join("\n"));
      field.control.ariaInvalid = String(messages.has(field));
      if (messages.has(field)) unfold(field.control);
    }
    say(this.refusal, [...(messages.get(undefined) ?? [])].join("\n"));
  }

  /**
   * Says whether it was accepted. If not, the first problem is brought into view.
   * @param {(values: Values) => Promise<unknown>} send
   */
  async submit(send) {
    let problems = this.ownProblems();
    try {
      if (!problems.length) await send(structuredClone(this.values));
    } catch (error) {
      problems = Refusal.of(error).problems;
    }
    this.isTouched = true;
    this.show(problems);
    const first = this.fields.find((field) => !field.note.hidden);
    first?.control.focus({ preventScroll: true });
    if (problems.length) (first?.note ?? this.refusal).scrollIntoView({ block: "center" });
    return !problems.length;
  }

  /** @param {Problem} problem */
  inOwnWords(problem) {
    const field = this.#fieldOf(problem);
    // The value that was sent is in the API's unit, and the field shows what was typed.
    const plain = problem.message.replace(/, not -?[\d.e+-]+\.$/, ".").replace(/"(\w+)"/g, (all, value) => {
      const option = field?.control.querySelector(`option[value='"${value}"']`);
      return option ? `“${option.textContent}”` : all;
    });
    const labelled = plain.replace(KEY_IN_TEXT, (key) => {
      const named = this.#named(key, problem.key);
      return named ? `“${named.label}”` : key;
    });
    const unit = field?.key === problem.key && field?.unit;
    const message = labelled.replace(BARE_BOUND, (all, words, bound) => {
      if (!unit || labelled.includes(` ${unit}`)) return all;
      return unit === "share" ? `${words}${Number((100 * bound).toPrecision(9))} %` : `${all} ${unit}`;
    });
    const stage = !field?.key.startsWith("stages[") && /^stages\[(\d+)]\./.exec(problem.key ?? "");
    return sentence(stage ? `Stage ${stage[1]}: ${message}` : message);
  }

  /** @param {Problem} problem */
  #fieldOf({ key, message }) {
    const isIn = (/** @type {string} */ inner, /** @type {string} */ outer) =>
      inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}[`);
    return (
      this.fields.find((field) => field.key === key) ??
      (message.match(KEY_IN_TEXT) ?? []).map((mention) => this.#named(mention, key)).find(Boolean) ??
      (key ? this.fields.findLast((field) => isIn(key, field.key)) : undefined) ??
      (key ? this.fields.find((field) => isIn(field.key, key)) : undefined)
    );
  }

  /**
   * A key that a message mentions may be short for one in its own table, or for one that all stages share.
   * @param {string} mention
   * @param {string | null} within
   */
  #named(mention, within) {
    const fitting = this.fields.filter((field) => `.${field.key}`.endsWith(`.${mention}`));
    return fitting.find((field) => within && field.key.startsWith(within) && field.isFilled()) ?? fitting[0];
  }

  #build() {
    this.fields = [];
    this.updates = [];
    this.root.replaceChildren(...this.parts.map((part) => part(new Place(this, []))));
    for (const update of this.updates) update();
  }
}

/** @param {HTMLElement} control */
function unfold(control) {
  for (let fold = control.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null)
    fold.open = true;
}
