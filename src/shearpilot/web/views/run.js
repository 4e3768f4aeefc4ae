// One past run, as it was recorded.

import { get, runPath } from "../api.js";
import { fill, find, link, markup } from "../dom.js";
import { downloadLinks } from "../downloads.js";
import * as format from "../format.js";
import { reasonOf } from "../wording.js";
import { resultPanels } from "./result.js";

/** @import { RunDetails } from "#api" */

/** @type {(run: string) => import("../app.js").View} */
export function runView(run) {
  const root = markup`
    <section class="stack page">
      <div class="heading">
        <div><h1 data-text="title"></h1><p data-text="about"></p></div><span class="buttons downloads"></span>
      </div>
      <p class="buttons links" hidden></p>
      <p class="notice bad" data-text="problem" hidden></p>
    </section>`;
  const result = resultPanels();
  root.append(result.root);
  fill(root, { title: run });
  find(root, ".downloads").append(...downloadLinks(run));

  async function load() {
    const /** @type {RunDetails} */ details = await get(runPath(run), 60000);
    const { test_name, sample, specimen_name, started_at, state, lab_test } = details;
    const about = [test_name, format.capital(sample), specimen_name, format.dayAndHour(started_at)];
    fill(root, { about: format.joined(...about, format.capital(state), "As recorded, with no amendments") });
    if (lab_test)
      Object.assign(find(root, ".links"), { hidden: false }).append(
        link(`Go to test ${lab_test} in the lab`, `#/tests/${lab_test}`),
      );
    result.show(await get(`${runPath(run)}/result`, 120000));
  }
  load().catch((error) => fill(root, { problem: reasonOf(error) }));
  return { root, refresh: async () => void result.redraw(), close: result.close };
}
