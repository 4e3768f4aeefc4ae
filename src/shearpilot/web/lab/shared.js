// What the lab's views share: their tabs, and questions whose answers are signed.

import { withKeys, withQuery } from "../api.js";
import { badge, element, fill, find, markup } from "../dom.js";
import * as format from "../format.js";
import { ask } from "../forms/dialog.js";
import { field } from "../forms/fields.js";

/** @import { Cancellation, ListedTest, Session } from "#api" */
/** @import { Question } from "../forms/dialog.js" */
/** @import { Values } from "../forms/form.js" */

const TABS = {
  jobs: "Jobs",
  tests: "Tests",
  "to-check": "To check",
  "to-issue": "To issue",
  validation: "Validation",
  settings: "Settings",
};
export const NEEDED_WHY = field("Versioned.why", "Why", { wide: true, required: true });
export const WHY = field("Versioned.why", "Why", { wide: true });

/** @type {(root: HTMLElement, title: string, current: string) => void} */
export function addLabHeading(root, title, current) {
  const heading = markup`
    <div class="heading of-rig">
      <div class="title">
        <div class="row"><h1 data-text="title"></h1><span class="pill" data-text="state" hidden></span></div>
        <p data-text="about" hidden></p>
      </div>
      <nav class="tabs of-the-lab" aria-label="The lab"></nav>
      <div class="buttons commands"></div>
    </div>`;
  for (const [place, words] of Object.entries(TABS))
    find(heading, "nav").append(
      element("a", { href: `#/${place}`, ariaCurrent: place === current ? "page" : null }, words),
    );
  root.prepend(heading, markup`<p class="notice bad" role="alert" data-text="failure" hidden></p>`);
  fill(root, { title });
}

/**
 * With no account, it asks for a name too. `signed` puts that into a request's path.
 * @param {Session} session
 * @param {Question} question
 * @param {(values: Values, signed: (path: string, keys?: Values) => string) => Promise<unknown>} send
 */
export function askAs(session, question, send) {
  const name = session.name ? [] : [field("by", "Your name", { required: true, wide: true })];
  const values = { ...question.values, by: localStorage.getItem("name") ?? undefined };
  ask({ ...question, parts: [...(question.parts ?? []), ...name], values }, async ({ by, ...typed }) => {
    if (!session.name) localStorage.setItem("name", by);
    const sent = send(typed, (path, keys) => withQuery(path, { ...keys, by: session.name ? "" : by }));
    await sent.catch(withKeys((key) => key.replace(/^details\./, "")));
  });
}

/**
 * Only what the user has changed, so that sending it again after a conflict keeps the other's changes.
 * @type {(before: Values, after: Values) => Values}
 */
export function changedValues(before, after) {
  const encoded = (/** @type {unknown} */ value) =>
    JSON.stringify(value || value === false || value === 0 ? value : null);
  const keys = Object.keys({ ...before, ...after }).filter((key) => encoded(before[key]) !== encoded(after[key]));
  return Object.fromEntries(keys.map((key) => [key, after[key] ?? null]));
}

/** @type {(present: Values, before: Values, after: Values) => Values} */
export const withChanges = (present, before, after) =>
  Object.fromEntries(
    Object.entries({ ...present, ...changedValues(before, after) }).filter(([, value]) => value !== null),
  );

const CANCELLED_WITH = {
  job: "Its samples and tests are cancelled with it.",
  sample: "Its tests are cancelled with it.",
  test: "It is left out of the job's files.",
};

/** @type {(kind: keyof CANCELLED_WITH, name: string, isCancelled: boolean) => [Question, string]} With its route's end. */
export function cancelOrRestore(kind, name, isCancelled) {
  const parts = [NEEDED_WHY];
  if (isCancelled)
    return [
      { title: `Restore ${name}?`, detail: "Each test comes back as a draft.", yes: "Restore it", parts },
      "restore",
    ];
  const detail = `${CANCELLED_WITH[kind]} Nothing is erased, and it can be restored.`;
  return [{ title: `Cancel ${name}?`, detail, yes: "Mark it as cancelled", parts }, "cancel"];
}

/** @type {(done: string, cancellation: Cancellation | null | undefined) => string} */
export const takenBack = (done, cancellation) =>
  cancellation ? `${done} by ${cancellation.who}, ${format.dayAndHour(cancellation.at)}: ${cancellation.why}` : "";

/** @param {string} state */
export const stateBadge = (state) => badge(format.inWords(state), format.tone(state));

/** @param {ListedTest} test */
export function summaryOf({ summary }) {
  if (!summary) return "";
  const { cohesion_kpa, friction_angle_deg, verdict } = summary;
  const basis = summary.has_predicted_peaks ? "predicted" : "measured";
  const line =
    cohesion_kpa != null &&
    friction_angle_deg != null &&
    format.envelopeText({ cohesion_kpa, friction_angle_deg, basis });
  return format.joined(line, verdict && format.verdictName(verdict), summary.simulated && "Simulated");
}
