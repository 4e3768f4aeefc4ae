// Setting up a rig that is a followed log, beside a preview of how that log is read.

import { get, post, RequestError, reasonOf, rigPath } from "../api.js";
import { fill, find, goAfter, ignoreEnterInFields, markup, showItems, tableRow } from "../dom.js";
import { inWords } from "../format.js";
import { field } from "../forms/fields.js";
import { Form } from "../forms/form.js";
import { fold, remark, within } from "../forms/layout.js";
import { kpa, mm } from "../units.js";
import { addHeading } from "./heading.js";
import { openSettings, renameOrRetire, unsavedChanges } from "./saved-settings.js";

/** @import { LogPreview, NamedOptions, RigView, Session } from "#api" */
/** @import { Part, Place } from "../forms/form.js" */

const PREVIEW_AFTER_MS = 400;
const PREVIEW_EVERY_MS = 3000;
const AS_FOUND = { hint: "as found" };
const SEPARATORS = Object.entries({ ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Space" });

/** @type {(folders: string[], saved: NamedOptions[], isNew: boolean) => Part[]} */
function logParts(folders, saved, isNew) {
  /** @type {(table: Place, name?: string) => void} */
  function write({ form }, name) {
    const options = Object.entries(saved.find((one) => one.name === name)?.options ?? {});
    form.replace({ ...form.values, saved: name, options: Object.fromEntries(options.filter(([, value]) => value)) });
  }
  return [
    remark("The frame's own program runs the test. shearpilot reads its log, and tells you when to stop."),
    ...(isNew ? [field("LogRig.name", "Rig's name", { hint: "such as frame-1" })] : []),
    field("LogRig.path", "Log file, or folder of logs", { hint: `the newest log in ${folders[0]}`, wide: true }),
    remark(
      `It must be in ${folders.join(" or ")}. For another folder, start the service with --logs, or set log_folders.`,
    ),
    field("saved", "Saved import options", {
      choices: saved.flatMap(({ name, options }) => (options ? [[name, name]] : [])),
      hint: "None",
      write,
      when: () => saved.length,
    }),
    within(
      "LogRig.options",
      field("FileOptions.box_size", "Box's side or diameter", { unit: "mm", hint: "the plan's" }),
      field("FileOptions.box_shape", "Box shape", {
        labels: { circular: "Round", round: null, rectangular: null },
        hint: "The plan's",
      }),
      fold(
        "Columns and units",
        remark("Give only what the preview gets wrong. A column is its heading, or its number from 1."),
        ...["displacement", "shear", "vertical", "normal"].flatMap((name) => [
          field(`FileOptions.${name}_column`, `${inWords(name)} column`, AS_FOUND),
          field(`FileOptions.${name}_unit`, `${inWords(name)} unit`, AS_FOUND),
        ]),
        field("FileOptions.stage_column", "Stage column", AS_FOUND),
        field("FileOptions.vertical_positive", "A rising gauge means", { hint: "As found" }),
      ),
      fold(
        "Format",
        field("FileOptions.encoding", "Encoding", AS_FOUND),
        field("FileOptions.separator", "Separator", { hint: "As found", choices: SEPARATORS }),
        field("FileOptions.decimal_mark", "Decimal mark", { hint: "As found", labels: { ".": "Point", ",": "Comma" } }),
      ),
    ),
    fold("Alarm", field("LogRig.alarm_after_idle_s", "Alarm if the log stops for")),
  ];
}

/** @type {(root: HTMLElement, preview?: LogPreview) => void} */
function showPreview(root, preview) {
  const { file, lines = [], readings = 0, shears = [], notes = [], warnings = [], problem } = preview ?? {};
  const waiting = "No log is there yet. You can save the rig now, and a test will wait for it.";
  fill(root, {
    file: preview && !problem && (file ? `${file}: ${readings} readings` : waiting),
    lines: lines.join("\n"),
    problem,
    warnings: warnings.join("\n"),
    notes: notes.join("\n"),
  });
  find(root, "aside table").hidden = !shears.length;
  showItems(find(root, "aside tbody"), shears, (shear, index) =>
    tableRow([`${index + 1}`, kpa(shear.normal_stress_kpa), kpa(shear.largest_shear_stress_kpa), mm(shear.travel_mm)]),
  );
}

/** @type {(name?: string) => import("../app.js").View} */
export function logSetupView(name) {
  const root = markup`
    <form class="beside log-setup" novalidate>
      <div class="stack" id="settings">
        <div class="panel" id="fields"><p class="empty" data-text="unavailable" hidden></p></div>
      </div>
      <aside class="panel" aria-label="Preview" hidden>
        <h2>How the log is read</h2>
        <p role="status" data-text="file"></p>
        <p class="notice" data-tone="warn" role="status" data-text="problem"></p>
        <pre tabindex="0" role="group" aria-label="The start of the log" data-text="lines"></pre>
        <table hidden>
          <thead><tr><th>Shear</th><th>Normal</th><th>Largest</th><th>Travel</th></tr></thead><tbody></tbody>
        </table>
        <p class="notice" data-tone="warn" data-text="warnings"></p>
        <p class="muted" data-text="notes"></p>
        <div class="buttons"><button class="primary">Save rig</button></div>
      </aside>
    </form>`;
  const showHeading = name ? addHeading(root, name, "log") : undefined;
  if (!name) root.prepend(markup`<div class="heading"><h1>Follow a frame's log</h1></div>`);
  let [timer, previews] = [0, 0];

  /** @param {Form} form */
  async function preview(form) {
    const [mine, { path, options }] = [++previews, form.values];
    let answer;
    let problems = form.ownProblems(false);
    try {
      if (!problems.length) answer = await post("logs/preview", { path, options });
    } catch (error) {
      problems = RequestError.of(error).problems;
    }
    if (mine !== previews || !root.isConnected) return;
    showPreview(root, answer);
    form.show(problems);
    timer = setTimeout(preview, PREVIEW_EVERY_MS, form);
  }
  function cancelPreview() {
    previews++;
    clearTimeout(timer);
  }

  async function build() {
    const /** @type {string[]} */ folders = await get("logs/folders", 30000);
    const /** @type {NamedOptions[]} */ saved = await get("lab/import-options", 30000);
    const file = name ? await openSettings(`${rigPath(name)}/log`) : undefined;
    const [parts, values] = [logParts(folders, saved, !name), file?.values ?? {}];
    const form = new Form(parts, values, `log ${name ?? ""} ${file?.version ?? ""}`);
    find(root, "#fields").append(form.root);
    find(root, "aside .buttons").before(form.error);
    find(root, "aside").hidden = false;
    form.onchange = () => {
      cancelPreview();
      timer = setTimeout(preview, PREVIEW_AFTER_MS, form);
    };
    if (name) {
      find(root, "#settings").prepend(unsavedChanges(form, parts, values));
      find(root, "#settings").append(renameOrRetire(name, "log"));
    }
    root.onkeydown = ignoreEnterInFields;
    root.onsubmit = async (event) => {
      event.preventDefault();
      cancelPreview();
      await form.submit(({ saved: _, ...rig }) =>
        goAfter(async () => {
          await (file ? file.save(rig) : post("logs", rig));
          form.forgetDraft();
          return rigPath(rig.name);
        }),
      );
    };
    showPreview(root);
    preview(form);
  }
  build().catch((error) => fill(root, { unavailable: reasonOf(error) }));

  /** @param {Session} session */
  async function refresh(session) {
    if (!name) return undefined;
    const /** @type {RigView} */ rig = await get(rigPath(name));
    showHeading?.(rig, session);
    return [rig];
  }
  return { root, refresh, close: cancelPreview, addsALog: true };
}
