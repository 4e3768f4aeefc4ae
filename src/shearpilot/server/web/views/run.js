// One past run, as it was recorded.

import { get, runPath } from "../api.js";
import { fill, find, markup } from "../dom.js";
import { downloadLinks } from "../downloads.js";
import * as format from "../format.js";
import { reasonOf } from "../wording.js";
import { resultPanels } from "./result.js";

/** @import { RunSummary } from "#api" */

/** @type {(run: string) => import("../app.js").View} */
export function runView(run) {
  const root = markup`
    <section class="stack page">
      <div class="heading">
        <div><h1 data-text="title"></h1><p data-text="about"></p></div><span class="buttons downloads"></span>
      </div>
      <p class="notice bad" data-text="problem" hidden></p>
    </section>`;
  const result = resultPanels();
  root.append(result.root);
  fill(root, { title: run });
  find(root, ".downloads").append(...downloadLinks(run));

  async function load() {
    const /** @type {RunSummary} */ { test_name, sample, specimen_name, started_at, state } = await get(
        runPath(run),
        60000,
      );
    const about = [test_name, sample, specimen_name, format.dayAndHour(started_at), format.capital(state)];
    fill(root, { about: format.joined(...about, "As recorded, with no amendments") });
    result.show(await get(`${runPath(run)}/result`, 120000));
  }
  load().catch((error) => fill(root, { problem: reasonOf(error) }));
  return { root, refresh: async () => void result.redraw(), close: result.close };
}
