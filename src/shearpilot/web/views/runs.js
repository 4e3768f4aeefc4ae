// Past runs: the list with their downloads, and one run as it was recorded.

import { resume } from "../actions.js";
import { get, runPath } from "../api.js";
import { fill, find, link, markup } from "../dom.js";
import { downloadLinks } from "../downloads.js";
import * as format from "../format.js";
import { loader, PAGE, pagedList } from "../loading.js";
import { resultPanels } from "./result.js";

/** @import { RunDetails, RunSummary, Session } from "#api" */

const RELOAD_MS = 5000;

/** @returns {import("../app.js").View} */
export function runsView() {
  const root = markup`
    <section class="stack">
      <div class="heading">
        <h1>Runs</h1><input type="search" placeholder="Find a test, specimen or rig" aria-label="Find a run">
      </div>
      <p class="notice bad" role="alert" data-text="failure" hidden></p>
      <div id="found" hidden><ul class="runs"></ul></div>
    </section>`;
  const search = find(root, "input", HTMLInputElement);
  /** @type {RunSummary[] | undefined} */
  let runs;
  let mayOperate = false;
  const list = pagedList(find(root, "#found"), (/** @type {RunSummary} */ run) => runItem(run, mayOperate), show);

  /** @returns {Promise<void>} */
  function show() {
    const words = search.value.toLowerCase().split(/\s+/);
    /** @param {RunSummary} run */
    const textOf = (run) =>
      [run.id, run.test_name, run.sample, run.specimen_name, run.state, run.verdict && format.verdictName(run.verdict)]
        .join(" ")
        .toLowerCase();
    const found = (runs ?? []).filter((run) => words.every((word) => textOf(run).includes(word)));
    return list.show(
      (skip) => found.slice(skip, skip + PAGE),
      runs && (runs.length ? "No run matches." : "No test has run yet."),
    );
  }

  /** @param {Session} session */
  async function load(session) {
    mayOperate = session.may_operate;
    runs = await get("runs", 120000);
    await show();
  }
  const { refresh } = loader(root, load, () => RELOAD_MS);
  search.oninput = list.restart;
  return { root, refresh };
}

/** @type {(run: RunSummary, mayOperate: boolean) => HTMLElement} */
function runItem(run, mayOperate) {
  const item = markup`
    <li class="panel">
      <div class="title">
        <div class="row">
          <h2><a class="link" data-text="test"></a></h2><span class="pill" data-text="state"></span>
          <span class="badge verdict" data-text="verdict"></span>
        </div>
        <p class="muted" data-text="where"></p>
        <p data-text="outcome"></p>
      </div>
      <span class="buttons"><button type="button" class="primary">Resume</button><span class="downloads"></span></span>
    </li>`;
  const reasons = run.verdict ? run.verdict_reasons : [run.reason ?? ""];
  item.dataset.tone = format.tone(run.state);
  fill(item, {
    test: run.test_name || run.id,
    state: format.inWords(run.state),
    verdict: run.verdict && format.verdictName(run.verdict),
    where: format.joined(
      run.rig,
      run.sample,
      run.specimen_name,
      format.dayAndHour(run.started_at),
      run.simulated && "Simulated",
    ),
    outcome: format.joined(format.envelopeText(run.envelope), ...reasons),
  });
  if (run.state !== "unreadable") find(item, "h2 a", HTMLAnchorElement).href = `#/${runPath(run.id)}`;
  find(item, ".verdict").dataset.tone = format.tone(run.verdict);
  Object.assign(find(item, "button"), { hidden: !(run.resumable && mayOperate), onclick: () => resume(run.id) });
  if (run.state !== "unreadable") find(item, ".downloads").append(...downloadLinks(run.id));
  return item;
}

/** @type {(run: string) => import("../app.js").View} */
export function runView(run) {
  const root = markup`
    <section class="stack page">
      <div class="heading">
        <div><h1 data-text="title"></h1><p data-text="about"></p></div>
        <span class="buttons"><button type="button" class="primary" id="resume" hidden>Resume</button><span class="downloads"></span></span>
      </div>
      <p class="buttons links" hidden></p>
      <p class="notice bad" role="alert" data-text="failure" hidden></p>
    </section>`;
  const result = resultPanels();
  root.append(result.root);
  fill(root, { title: run });
  find(root, ".downloads").append(...downloadLinks(run));

  /** @param {Session} session */
  async function load(session) {
    const /** @type {RunDetails} */ details = await get(runPath(run), 60000);
    const { test_name, sample, specimen_name, started_at, state, lab_test } = details;
    const about = [test_name, sample, specimen_name, format.dayAndHour(started_at)];
    fill(root, {
      about: format.joined(
        ...about,
        format.inWords(state),
        details.resumable && "It can still be resumed",
        "As recorded, with no amendments",
      ),
    });
    Object.assign(find(root, "#resume"), {
      hidden: !(details.resumable && session.may_operate),
      onclick: () => resume(run),
    });
    find(root, ".links").hidden = !lab_test;
    find(root, ".links").replaceChildren(
      lab_test ? link(`Go to test ${lab_test} in the lab`, `#/tests/${lab_test}`) : "",
    );
    result.show(await get(`${runPath(run)}/result`, 120000));
  }
  return { root, refresh: loader(root, load).refresh };
}
