// Finding tests, and the list of those that wait to be checked.

import { get, withQuery } from "../api.js";
import { element, fill, find, markup, showItems, tableRow } from "../dom.js";
import * as format from "../format.js";
import { Form } from "../forms/form.js";
import { choice, text } from "../forms/parts.js";
import { PAGE } from "./jobs.js";
import { addLabHeading, loader, stateBadge, summaryOf } from "./shared.js";

/** @import { ListedTest } from "#api" */

const STATES = Object.entries({ draft: "Draft", entered: "Entered", checked: "Checked", issued: "Issued" });
const FILTERS = [
  text("job", "Job number"),
  text("location", "Borehole or pit"),
  text("sample", "Sample identifier or number"),
  choice("state", "State", STATES, { hint: "Any" }),
  text("since", "Tested from", { type: "date" }),
  text("until", "Tested until", { type: "date" }),
];

/** @type {(isToCheck: boolean) => import("../app.js").View} */
export function testsView(isToCheck) {
  const root = markup`
    <section class="stack page">
      <div class="panel" role="search"></div>
      <p class="panel empty" data-text="empty" hidden></p>
      <div class="panel scrolls" tabindex="0" role="region" aria-label="Tests" hidden>
        <table>
          <thead><tr><th>Test</th><th>Job</th><th>Sample</th><th>Day</th><th>State</th><th>Entered by</th><th>Result</th></tr></thead>
          <tbody></tbody>
        </table>
      </div>
      <div><button type="button" id="more" hidden>Show more</button></div>
    </section>`;
  addLabHeading(root, isToCheck ? "To check" : "Tests", isToCheck ? "to-check" : "tests");
  const form = isToCheck ? new Form([], { state: "entered" }) : new Form(FILTERS, {}, "search");
  Object.assign(find(root, "[role=search]"), { hidden: isToCheck }).append(form.root);
  /** @type {ListedTest[]} */
  let earlier = [];

  const { reload, refresh } = loader(root, async () => {
    const path = () => withQuery("lab/tests", { ...form.values, skip: earlier.length });
    const asked = path();
    const /** @type {ListedTest[]} */ page = await get(asked, 30000);
    if (asked !== path()) return;
    const tests = [...earlier, ...page];
    showItems(find(root, "tbody"), tests, testRow);
    find(root, ".scrolls").hidden = !tests.length;
    fill(root, {
      empty:
        !tests.length && (isToCheck ? "Nothing waits to be checked." : "No test matches. A text must match whole."),
    });
    const more = () => {
      earlier = tests;
      reload();
    };
    Object.assign(find(root, "#more"), { hidden: page.length < PAGE, onclick: more });
  });
  form.onchange = () => {
    earlier = [];
    reload();
  };
  return { root, refresh };
}

/** @param {ListedTest} test */
const testRow = (test) =>
  tableRow([
    element("a", { href: `#/tests/${test.id}`, className: "link" }, `Test\u00a0${test.id}`),
    element("a", { href: `#/jobs/${test.job}`, className: "link" }, test.job_number),
    format.sampleName(test.details),
    test.day,
    stateBadge(test.state),
    test.tester ?? "",
    summaryOf(test),
  ]);
