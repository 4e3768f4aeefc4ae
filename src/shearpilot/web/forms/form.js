// A form edits a document with the API's own keys, so an error can be shown beside its field,
// and keys that have no field pass through unchanged.

import { problemText, RequestError } from "../api.js";
import { element, say } from "../dom.js";
import { field } from "./fields.js";

/** @import { Problem } from "../api.js" */
/** @typedef {Record<string, any>} Values */
/** @typedef {(place: Place) => Node} Part Builds a piece of a form, for the table at that place. */
/**
 * @typedef {object} Field
 * @property {string} key As in an error: stages[2].normal_stress_kpa
 * @property {HTMLElement} control
 * @property {HTMLElement} note Where its problem is shown
 * @property {() => boolean} isFilled
 * @property {() => string | undefined} unreadable
 * @property {() => boolean} isMissing
 */

const OF_A_STAGE = /^stages\[(\d+)]\./;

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

  get outer() {
    return new Place(this.form, this.path.slice(0, -1));
  }

  get key() {
    return this.path
      .map((step) => (typeof step === "number" ? `[${step + 1}]` : `.${step}`))
      .join("")
      .slice(1);
  }

  /** For an element, so that it keeps the focus when the form is rebuilt. */
  id(what = "") {
    return `${this.form.draft ?? "dialog"}/${this.key}/${what}`.replaceAll(" ", "-");
  }

  /** @returns {any} */
  get value() {
    return this.path.reduce((outer, step) => outer?.[step], this.form.values) ?? undefined;
  }

  set value(value) {
    const last = this.path.at(-1) ?? "";
    const { outer } = this;
    if (value === undefined) delete outer.value?.[last];
    else if (outer.value) outer.value[last] = value;
    else outer.value = { [last]: value };
  }
}

export class Form {
  root = element("div", { className: "fields" });
  /** For problems that belong to no field. Its owner puts it beside the form's main button. */
  error = element("p", { className: "notice bad", role: "alert", hidden: true });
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
    /** @type {Values} What its owner knows about the values. It is kept with the draft, and never sent. */
    this.notes = JSON.parse((kept && sessionStorage.getItem(`${draft} notes`)) || "{}");
    this.rebuild();
  }

  changed() {
    this.isTouched = true;
    for (const update of this.updates) update();
    if (this.draft) {
      sessionStorage.setItem(this.draft, JSON.stringify(this.values));
      sessionStorage.setItem(`${this.draft} notes`, JSON.stringify(this.notes));
    }
    this.onchange();
  }

  /** After parts have come or gone. */
  reshaped() {
    const focused = document.activeElement?.id;
    this.rebuild();
    if (focused) (document.getElementById(focused) ?? this.fields[0]?.control)?.focus({ preventScroll: true });
    this.changed();
  }

  /** @type {(values: Values, notes?: Values) => void} */
  replace(values, notes = {}) {
    this.values = structuredClone(values);
    this.notes = notes;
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
      const field = this.#fieldOf(problem.key);
      messages.set(field, (messages.get(field) ?? new Set()).add(textBeside(field, problem)));
    }
    for (const field of this.fields) {
      say(field.note, [...(messages.get(field) ?? [])].join("\n"));
      field.control.ariaInvalid = String(messages.has(field));
      if (messages.has(field)) unfold(field.control);
    }
    say(this.error, [...(messages.get(undefined) ?? [])].join("\n"));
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
      problems = RequestError.of(error).problems;
    }
    this.isTouched = true;
    this.show(problems);
    const first = this.fields.find((field) => !field.note.hidden);
    first?.control.focus({ preventScroll: true });
    if (problems.length) (first?.note ?? this.error).scrollIntoView({ block: "center" });
    return !problems.length;
  }

  /** @param {string | null | undefined} key The nearest field stands in for a key that has none. */
  #fieldOf(key) {
    if (!key) return undefined;
    const fieldAt = (/** @type {string} */ wanted) => this.fields.find((field) => field.key === wanted);
    const own = fieldAt(key);
    if (own?.isFilled()) return own;
    return (
      fieldAt(key.replace(OF_A_STAGE, "shear.")) ?? // where the stage has its value from
      own ??
      this.fields.findLast((field) => isInside(key, field.key)) ??
      this.fields.find((field) => isInside(field.key, key))
    );
  }

  rebuild() {
    this.fields = [];
    this.updates = [];
    this.root.replaceChildren(...this.parts.map((part) => part(new Place(this, []))));
    for (const update of this.updates) update();
  }
}

/** @type {(inner: string, outer: string) => boolean} */
const isInside = (inner, outer) => inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}[`);

/** @type {(field: Field | undefined, problem: Problem) => string} */
function textBeside(field, problem) {
  if (!field) return problemText(problem);
  const [, stage] = OF_A_STAGE.exec(problem.key ?? "") ?? [];
  return stage && !OF_A_STAGE.test(field.key) ? `Stage ${stage}: ${problem.message}` : problem.message;
}

/** @param {HTMLElement} control */
function unfold(control) {
  for (let fold = control.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null)
    fold.open = true;
}
