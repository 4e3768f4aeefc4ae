// One of the lab's tests: its runs, its result, its approval, its certificates and its history.

import { get, runPath } from "../api.js";
import { button, element, fill, find, link, markup, showItems, tableRow } from "../dom.js";
import { downloadLink, inUnits } from "../downloads.js";
import * as format from "../format.js";
import { unitOfKey } from "../forms/schema.js";
import { loader } from "../loading.js";
import { NONE, rounded } from "../units.js";
import { resultPanels } from "../views/result.js";
import { addLabHeading, stateBadge, takenBack } from "./shared.js";
import { testChanges } from "./test-changes.js";

/** @import { Certificate, Change, FiledTestView, Session } from "#api" */

const WHILE_RUNNING_MS = 3000;
const NEXT_STEPS = {
  draft: "Add its runs and masses, then enter it to be checked.",
  entered: "It waits to be checked.",
  checked: "It has been checked, and can be issued.",
  issued: "Its certificate has been issued. An amendment leads to a new revision.",
  cancelled: "",
};

/** @type {(id: string) => import("../app.js").View} */
export function testView(id) {
  const root = markup`
    <section class="stack page">
      <p class="notice" role="status" data-text="next" hidden></p>
      <div class="halves" id="papers">
        <section class="panel stack" id="sources" hidden>
          <div class="row"><h2>Runs and curves</h2><span class="buttons"></span></div>
          <p class="muted" data-text="problem"></p>
          <ul class="stack"></ul>
        </section>
        <section class="panel stack" id="certificates" hidden>
          <div class="row"><h2>Certificates</h2><span class="downloads"></span></div>
          <ul class="stack"></ul>
        </section>
      </div>
      <details class="panel" id="history" hidden>
        <summary>Amendments and history</summary>
        <div class="scrolls" tabindex="0" role="region" aria-label="History">
          <table><thead><tr><th>When</th><th>Who</th><th>What</th><th>Before</th><th>After</th><th>Why</th></tr></thead><tbody></tbody></table>
        </div>
      </details>
    </section>`;
  addLabHeading(root, `Test ${id}`, "tests");
  const result = resultPanels();
  find(root, "#papers").before(result.root);
  /** @type {FiledTestView | undefined} */
  let test;
  const isRunning = () => Boolean(test?.result && !format.hasEnded(test.result.results));

  /** @type {(session: Session, shown: FiledTestView) => void} */
  function show(session, shown) {
    if (test && shown.version < test.version) return;
    test = shown;
    const changes = testChanges(
      session,
      () => test ?? shown,
      (fresh) => show(session, fresh),
      reload,
    );
    const { job, sample, state, has_changed_since_check: hasChanged } = shown;
    const isInvalid = shown.result?.results.verdict === "invalid";
    fill(root, {
      title: format.sampleName(sample.details),
      state: format.inWords(state),
      next: nextStepOf(shown),
      problem: shown.problem,
    });
    const people = format.joined(
      shown.tested_by && `Tested by ${shown.tested_by}`,
      shown.tester && `Entered by ${shown.tester}`,
      shown.checker && `Checked by ${shown.checker}`,
    );
    const jobLink = link(`Job ${job.details.number}`, `#/jobs/${job.id}`);
    Object.assign(find(root, "[data-text=about]"), { hidden: false }).replaceChildren(
      jobLink,
      ` · ${format.joined(`Test ${id}`, people)}`,
    );
    find(root, ".heading").dataset.tone = format.tone(state);
    find(root, "[data-text=next]").dataset.tone = hasChanged || shown.cancelled ? "warn" : "done";

    const mayChange = session.may_operate && !shown.cancelled;
    const isInForce = shown.certificates.length > 0 && !shown.certificates.at(-1)?.withdrawn;
    const mayCheck = session.may_check && Boolean(shown.result);
    /** @type {[string, () => void, boolean][]} */
    const steps = [
      ["Enter", changes.enter, session.may_operate && state === "draft" && Boolean(shown.result) && !isRunning()],
      ["Check", changes.check, mayCheck && (state === "entered" || (hasChanged && state !== "draft"))],
      ["Issue", changes.issue, mayCheck && state === "checked" && !hasChanged && !isInvalid],
      ["Send back", changes.sendBack, session.may_check && mayChange && state !== "draft"],
      ["Cancel the test", changes.cancel, mayChange && !isInForce],
      ["Restore the test", changes.cancel, session.may_operate && state === "cancelled" && !sample.cancelled],
    ];
    showItems(
      find(root, ".commands"),
      steps.filter((step) => step[2]),
      ([words, act]) => button(words, act, { className: ["Enter", "Check", "Issue"].includes(words) ? "primary" : "" }),
    );
    showSources(root, shown, session.may_operate ? changes : undefined);
    showCertificates(root, shown, session.may_check ? changes.withdraw : undefined);
    result.show(shown.result, mayChange ? changes.amend : undefined);
    find(root, "#history").hidden = false;
    showItems(find(root, "#history tbody"), shown.changes.toReversed(), (change) => changeRow(shown, change));
  }

  const { reload, refresh } = loader(
    root,
    async (session) => show(session, await get(`lab/tests/${id}`, 120000)),
    () => (isRunning() ? WHILE_RUNNING_MS : Infinity),
  );
  return { root, refresh };
}

/** @param {FiledTestView} test */
function nextStepOf({ state, result, has_changed_since_check, cancelled, certificates }) {
  if (cancelled) return takenBack("Cancelled", cancelled);
  if (state === "draft" && certificates.at(-1)?.withdrawn)
    return "Its certificate has been withdrawn. Correct the test and enter it again, or cancel it.";
  const results = result?.results;
  if (results && !format.hasEnded(results)) return "A run has not ended. Its rig shows how it stands.";
  if (has_changed_since_check) return "It has changed since it was checked. Check it again.";
  if (state === "draft" && ["faulted", "interrupted"].includes(results?.state ?? ""))
    return "A run was interrupted. Resume it on its rig, or enter the test as it stands.";
  if (state !== "draft" && results?.verdict === "invalid") return "It is invalid, so it cannot be issued.";
  return NEXT_STEPS[state];
}

/** @type {(root: HTMLElement, test: FiledTestView, changes?: ReturnType<typeof testChanges>) => void} */
function showSources(root, test, changes) {
  find(root, "#sources").hidden = false;
  const ways =
    changes && !test.cancelled
      ? Object.entries({
          "Start a run": changes.start,
          "File a run": changes.fileRun,
          "Upload a run": changes.uploadRun,
          "Upload curves": changes.uploadCurves,
        })
      : [];
  showItems(find(root, "#sources .buttons"), ways, ([words, act]) => button(words, act));
  showItems(find(root, "#sources ul"), test.sources, (source) =>
    element(
      "li",
      { className: "row" },
      source.run ? link(source.name, `#/${runPath(source.run)}`) : source.name,
      changes ? button("Take out", () => changes.remove(source), { ariaLabel: `Take out ${source.name}` }) : "",
    ),
  );
}

/** @type {(root: HTMLElement, test: FiledTestView, withdraw?: (certificate: Certificate) => void) => void} */
function showCertificates(root, { id, result, certificates, cancelled }, withdraw) {
  find(root, "#certificates").hidden = !(result?.results.stages.length || certificates.length);
  showItems(
    find(root, "#certificates .downloads"),
    Object.entries({ ...(cancelled ? {} : { "draft.pdf": "Draft certificate" }), "record.pdf": "Full record" }),
    ([file, label]) => downloadLink(label, `lab/tests/${id}/files/${file}${inUnits()}`, `test-${id}-${file}`),
  );
  showItems(find(root, "#certificates ul"), certificates.toReversed(), (certificate, index) => {
    const { number, revision, issued_at, issued_by, correction, withdrawn } = certificate;
    const isInForce = index === 0 && !withdrawn;
    const about = format.joined(
      number,
      format.dayAndHour(issued_at),
      issued_by,
      correction,
      takenBack("Withdrawn", withdrawn),
    );
    const mark = isInForce ? "" : stateBadge(withdrawn ? "withdrawn" : "replaced");
    const file = `certificate-${number}-revision-${revision}${withdrawn ? "-withdrawn" : ""}.pdf`;
    return element(
      "li",
      { className: "row" },
      element("span", { className: isInForce ? "" : "muted" }, mark, " ", about),
      downloadLink(`Revision ${revision}`, `lab/tests/${id}/certificates/${revision}`, file),
      isInForce && withdraw ? button("Withdraw", () => withdraw(certificate), { className: "danger" }) : "",
    );
  });
}

/** @type {(test: FiledTestView, change: Change) => HTMLElement} */
function changeRow(test, { at, who, subject, source, part, number, key, earlier, value, why }) {
  const unit = unitOfKey(key);
  const words = key.endsWith(`_${unit}`) ? key.slice(0, key.lastIndexOf("_")) : key;
  const place =
    number && `${test.sources.find(({ id }) => id === source)?.name ?? "Taken out since"}, its ${part} ${number}`;
  /** @type {(shown: unknown) => string} */
  function worded(shown) {
    if (Array.isArray(shown)) return shown.map(worded).join(" to ");
    if (typeof shown === "number" && unit) return rounded(shown, unit, 6);
    if (typeof shown === "boolean") return shown ? "yes" : "no";
    return String(shown ?? "") || NONE;
  }
  const what = format.joined(subject !== "test" && format.inWords(subject), place, words.replaceAll("_", " "));
  return tableRow([format.dayAndHour(at), who, what, worded(earlier), worded(value), why]);
}
