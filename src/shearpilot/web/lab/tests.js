// Finding tests, and the lists of those that wait to be checked or issued.

import { get, withQuery } from "../api.js";
import { find, link, markup, tableRow } from "../dom.js";
import * as format from "../format.js";
import { field } from "../forms/fields.js";
import { Form } from "../forms/form.js";
import { loader, pagedList } from "../loading.js";
import { addLabHeading, stateBadge, summaryOf } from "./shared.js";

/** @import { ListedTest } from "#api" */

const WHILE_WAITING_MS = 5000;
export const SEARCH_HINT = "Number, project, client, location or sample";
const FILTERS = [
  field("Search.text", "Search", { hint: SEARCH_HINT, wide: true }),
  field("Search.state", "State", { hint: "Any" }),
  field("Search.since", "Tested from"),
  field("Search.until", "Tested until"),
];
const LISTS = {
  tests: { title: "Tests", state: undefined, ifEmpty: "No test matches." },
  "to-check": { title: "To check", state: "entered", ifEmpty: "Nothing waits to be checked." },
  "to-issue": { title: "To issue", state: "checked", ifEmpty: "No checked test waits to be issued." },
};

/** @type {(tab: keyof LISTS) => import("../app.js").View} */
export function testsView(tab) {
  const { title, state, ifEmpty } = LISTS[tab];
  const root = markup`<section class="stack page"><div class="panel" role="search"></div></section>`;
  addLabHeading(root, title, tab);
  const form = state ? new Form([], { state }) : new Form(FILTERS, {}, "test search");
  Object.assign(find(root, "[role=search]"), { hidden: Boolean(state) }).append(form.root);

  /** @returns {Promise<void>} */
  const load = () => list.show((skip) => get(withQuery("lab/tests", { ...form.values, skip }), 30000), ifEmpty);
  const { reload, refresh } = loader(root, load, () => (state ? WHILE_WAITING_MS : Infinity));
  const list = addTestList(root, reload);
  form.onchange = list.restart;
  return { root, refresh };
}

/** @type {(root: HTMLElement, reload: () => unknown) => ReturnType<typeof pagedList<ListedTest>>} */
export function addTestList(root, reload) {
  const box = markup`
    <div class="panel scrolls found-tests" tabindex="0" role="region" aria-label="Tests" hidden>
      <table>
        <thead><tr><th>Test</th><th>Job</th><th>Sample</th><th>Day</th><th>State</th><th>Tested by</th><th>Result</th></tr></thead>
        <tbody></tbody>
      </table>
    </div>`;
  root.append(box);
  return pagedList(box, testRow, reload);
}

/** @param {ListedTest} test */
const testRow = (test) =>
  tableRow([
    link(`Test\u00a0${test.id}`, `#/tests/${test.id}`),
    link(test.job_number, `#/jobs/${test.job}`),
    format.sampleName(test.details),
    test.day,
    stateBadge(test.state),
    test.summary?.tested_by ?? "",
    summaryOf(test),
  ]);
