// What the service makes of a file, asked for again whenever the file or an option changes.

import { problemText, RequestError, upload, withQuery } from "../api.js";
import { element, fill, find, markup, tableRow } from "../dom.js";
import { kpa, mm, NONE } from "../units.js";

/** @import { CurvePreview, UploadPreview } from "#api" */
/** @import { Form, Part, Values } from "../forms/form.js" */
/** @import { Choice } from "../forms/fields.js" */

const PAUSE_MS = 400;
const NOTHING = {
  sheets: [],
  headings: [],
  rows: [],
  curves: [],
  notes: [],
  warnings: [],
  in_doubt: [],
  problem: null,
};

export class Preview {
  /** @type {Pick<UploadPreview, keyof typeof NOTHING>} */
  #answer = NOTHING;
  /** @type {{ file?: File, options?: string }} */
  #asked = {};
  #timer = 0;
  #isAsking = false;
  #root = markup`
    <section class="preview wide" aria-label="Preview" hidden>
      <p class="muted" role="status" data-text="status"></p>
      <p class="notice" data-tone="warn" role="status" data-text="problem"></p>
      <div class="scrolls figures-only curves" tabindex="0" role="group" aria-label="The curves">
        <table>
          <thead><tr><th>Curve</th><th>Normal stress</th><th>Peak</th><th>Largest shear</th><th>At</th><th>Specimen</th></tr></thead>
          <tbody></tbody>
        </table>
      </div>
      <p class="notice" data-tone="warn" data-text="warnings"></p>
      <div class="scrolls cells" tabindex="0" role="group" aria-label="The start of the file">
        <table><caption>The file's readings begin</caption><thead></thead><tbody></tbody></table>
      </div>
      <details><summary>How it was read</summary><p class="muted" data-text="notes"></p></details>
    </section>`;

  /** @param {(values: Values) => string} optionsOf */
  constructor(optionsOf) {
    this.optionsOf = optionsOf;
  }

  /** @returns {Choice[]} */
  get columns() {
    const { headings } = this.#answer;
    return this.#filled.map((index) => [`${index + 1}`, numbered(headings[index]?.slice(0, 40), index)]);
  }

  /** The places of the columns that are not empty. */
  get #filled() {
    const { headings, rows } = this.#answer;
    return [...headings.keys()].filter((index) => headings[index] || rows.some((row) => row[index]));
  }

  get sheets() {
    return this.#answer.sheets;
  }

  /** @type {Part} */
  part = ({ form }) => {
    form.updates.push(() => {
      if (form.values.file !== this.#asked.file) this.#answer = NOTHING;
      this.#show(form);
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#ask(form), PAUSE_MS);
    });
    return this.#root;
  };

  /** @param {Form} form */
  #isCurrent({ values }) {
    return values.file === this.#asked.file && this.optionsOf(values) === this.#asked.options;
  }

  /** @param {Form} form One request at a time, since each takes a process of the service's. */
  async #ask(form) {
    const { file } = form.values;
    if (!file || this.#isAsking || !this.#root.isConnected || this.#isCurrent(form)) return;
    const [unreadable] = form.ownProblems(false);
    if (file !== this.#asked.file) this.#answer = NOTHING;
    const options = this.optionsOf(form.values);
    [this.#asked, this.#isAsking] = [{ file, options }, true];
    try {
      if (unreadable) throw new RequestError(422, unreadable.message, [unreadable]);
      this.#answer = await upload("POST", withQuery("lab/preview", { options }), file);
    } catch (error) {
      const { problems } = RequestError.of(error);
      const problem = problems.map(problemText).join("\n");
      const in_doubt = problems.flatMap(({ key }) => key?.replace(/\[.*/, "") ?? []);
      this.#answer = { ...this.#answer, curves: [], notes: [], warnings: [], problem, in_doubt };
    }
    this.#isAsking = false;
    for (const update of form.updates) update();
    for (const { key, control } of form.fields) {
      const fold = control.closest("details");
      if (fold && this.#answer.in_doubt.includes(key)) fold.open = true;
    }
  }

  /** @param {Form} form */
  #show(form) {
    const [root, { headings, rows, curves, notes, warnings, problem, in_doubt }] = [this.#root, this.#answer];
    root.hidden = !form.values.file;
    if (root.hidden) return;
    const isReading = this.#isAsking || !this.#isCurrent(form);
    root.classList.toggle("outdated", isReading);
    const outcome = problem ? "Not ready to upload:" : "It will be read as:";
    fill(root, {
      status: isReading ? "Reading the file…" : outcome,
      problem,
      warnings: warnings.join("\n"),
      notes: notes.join("\n"),
    });
    const [cells, found] = [find(root, ".cells"), find(root, ".curves")];
    [cells.hidden, found.hidden, find(root, "details").hidden] = [!rows.length, !curves.length, !notes.length];
    const titles = this.#filled.map((index) => element("th", { scope: "col" }, numbered(headings[index], index)));
    find(cells, "thead").replaceChildren(element("tr", {}, ...titles));
    find(cells, "tbody").replaceChildren(
      ...rows.map((row) => element("tr", {}, ...this.#filled.map((index) => element("td", {}, row[index] ?? "")))),
    );
    find(found, "tbody").replaceChildren(...curves.map(curveRow));
    for (const { key, control } of form.fields) control.toggleAttribute("data-in-doubt", in_doubt.includes(key));
  }
}

/** @type {(heading: string | undefined, index: number) => string} */
const numbered = (heading, index) => (heading ? `${index + 1}: ${heading}` : `Column ${index + 1}`);

/** @type {(curve: CurvePreview, index: number) => HTMLElement} */
const curveRow = (curve, index) =>
  tableRow([
    element("span", { className: "row" }, `${index + 1}`, sketch(curve.sketch)),
    kpa(curve.normal_stress_kpa),
    peakOf(curve),
    kpa(curve.largest_shear_stress_kpa),
    mm(curve.largest_at_mm),
    `${curve.specimen ?? NONE}`,
  ]);

/** @param {CurvePreview} curve */
function peakOf({ predicted_peak_kpa, still_rising, has_no_clear_peak }) {
  if (predicted_peak_kpa != null) return `Predicted: ${kpa(predicted_peak_kpa)}`;
  if (has_no_clear_peak) return "No clear peak";
  return still_rising ? "Not reached" : "Measured";
}

/** @param {readonly [number, number][]} points Enough to tell a shear curve from a wrong column. */
function sketch(points) {
  const [right, top] = [Math.max(...points.map(([mm]) => mm)) || 1, Math.max(...points.map(([, kpa]) => kpa)) || 1];
  const drawing = markup`<span class="sketch"><svg viewBox="-2 -2 104 44" aria-hidden="true"><polyline/></svg></span>`;
  const places = points.map(([mm, kpa]) => `${(100 * mm) / right},${40 - (40 * kpa) / top}`);
  find(drawing, "polyline", SVGPolylineElement).setAttribute("points", places.join(" "));
  return drawing;
}
