// Finding tests, and the list of those that wait to be checked.

import { get, withQuery } from "../api.js";
import { find, link, markup, tableRow } from "../dom.js";
import * as format from "../format.js";
import { field } from "../forms/fields.js";
import { Form } from "../forms/form.js";
import { loader, pagedList } from "../loading.js";
import { addLabHeading, stateBadge, summaryOf } from "./shared.js";

/** @import { ListedTest } from "#api" */

const WHILE_CHECKING_MS = 5000;
const FILTERS = [
  field("Search.job", "Job number"),
  field("Search.location", "Borehole or pit"),
  field("Search.sample", "Sample identifier or number"),
  field("Search.state", "State", { hint: "Any" }),
  field("Search.since", "Tested from"),
  field("Search.until", "Tested until"),
];

/** @type {(isToCheck: boolean) => import("../app.js").View} */
export function testsView(isToCheck) {
  const root = markup`
    <section class="stack page">
      <div class="panel" role="search"></div>
      <div class="panel scrolls" tabindex="0" role="region" aria-label="Tests" hidden>
        <table>
          <thead><tr><th>Test</th><th>Job</th><th>Sample</th><th>Day</th><th>State</th><th>Entered by</th><th>Result</th></tr></thead>
          <tbody></tbody>
        </table>
      </div>
    </section>`;
  addLabHeading(root, isToCheck ? "To check" : "Tests", isToCheck ? "to-check" : "tests");
  const form = isToCheck ? new Form([], { state: "entered" }) : new Form(FILTERS, {}, "search");
  Object.assign(find(root, "[role=search]"), { hidden: isToCheck }).append(form.root);

  /** @returns {Promise<void>} */
  const load = () =>
    list.show(
      (skip) => get(withQuery("lab/tests", { ...form.values, skip }), 30000),
      isToCheck ? "Nothing waits to be checked." : "No test matches. A text must match whole.",
    );
  const { reload, refresh } = loader(root, load, () => (isToCheck ? WHILE_CHECKING_MS : Infinity));
  const list = pagedList(find(root, ".scrolls"), testRow, reload);
  form.onchange = list.restart;
  return { root, refresh };
}

/** @param {ListedTest} test */
const testRow = (test) =>
  tableRow([
    link(`Test\u00a0${test.id}`, `#/tests/${test.id}`),
    link(test.job_number, `#/jobs/${test.job}`),
    format.sampleName(test.details),
    test.day,
    stateBadge(test.state),
    test.tester ?? "",
    summaryOf(test),
  ]);
