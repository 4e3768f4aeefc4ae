// Setting up a rig, or changing its file. It can be connected and tried before it is saved.

import { get, post, RequestError, reasonOf, rigPath, withKeys } from "../api.js";
import { fill, find, goAfter, ignoreEnterInFields, markup } from "../dom.js";
import { ask } from "../forms/dialog.js";
import { Form } from "../forms/form.js";
import { keyInForm, newRig, rigParts, toFile, toForm } from "../forms/rig.js";
import { directionsQuestion } from "./bench.js";
import { addHeading } from "./heading.js";
import { readings } from "./readings.js";
import { openSettings, renameOrRetire, unsavedChanges } from "./saved-settings.js";

/** @import { BenchReport, Choices, RigFacts, RigView, Session } from "#api" */
/** @import { Values } from "../forms/form.js" */

const CHECK_AFTER_MS = 400;

/** @type {(name?: string) => import("../app.js").View} */
export function setupView(name) {
  const root = markup`
    <form class="beside" novalidate>
      <div class="stack" id="settings">
        <p class="notice" data-tone="warn" data-text="warnings" hidden></p>
        <div class="panel" id="fields"><p class="empty" data-text="unavailable" hidden></p></div>
      </div>
      <aside class="panel" aria-label="Trying the rig" hidden>
        <h2>Try it, then save it</h2>
        <p class="muted" role="status" data-text="step"></p>
        <div class="buttons" id="trying">
          <button type="button" id="connect">Connect</button>
          <button type="button" id="directions" hidden>Try the directions</button>
          <button class="primary">Save rig</button>
        </div>
        <p class="notice" role="status" data-text="outcome" hidden></p>
      </aside>
    </form>`;
  const showHeading = name ? addHeading(root, name, "setup") : undefined;
  if (!name)
    root.prepend(markup`
      <div class="heading">
        <h1>Set up a rig</h1>
        <a class="button" href="#/setup/log">Or follow a frame’s log</a>
      </div>`);
  const values = readings();
  find(root, "aside").append(values.root);
  /** @type {Values | undefined} The settings that are being tried. Half-typed ones never are. */
  let tried;
  let [timer, checks] = [0, 0];

  /** @type {(rig: Values, command: object) => Promise<BenchReport>} */
  const trial = (rig, command) => post("setup/trial", { rig, command });

  /** @param {BenchReport} [report] */
  function showTrial(report) {
    values.show(report);
    find(root, "#directions").hidden = !report?.connected;
    find(root, "#connect").hidden = Boolean(tried);
    const step = tried
      ? !report?.connected && !report?.problem && "Connecting…"
      : "Connect to see the values arrive. Nothing moves.";
    fill(root, { step, outcome: report?.outcome });
    find(root, "[data-text=outcome]").dataset.tone = report?.has_failed ? "bad" : "done";
  }

  function disconnect() {
    if (tried) trial(tried, { action: "disconnect" }).catch(() => {}); // It lets go by itself soon anyway.
    tried = undefined;
    showTrial();
  }

  /** @type {(form: Form, store: (file: Values) => Promise<unknown>) => void} */
  function operate(form, store) {
    /** @type {(send: (file: Values) => Promise<unknown>) => (typed: Values) => Promise<unknown>} */
    const asFile = (send) => async (typed) => send(toFile(typed)).catch(withKeys((key) => keyInForm(key, typed)));

    async function check() {
      const mine = ++checks;
      let problems = form.ownProblems(false);
      try {
        if (!form.ownProblems().length) await asFile((file) => post("setup/check", file))(form.values);
      } catch (error) {
        problems = RequestError.of(error).problems;
      }
      if (mine === checks) form.show(problems);
    }
    function cancelCheck() {
      checks++;
      clearTimeout(timer);
    }
    form.onchange = () => {
      disconnect();
      cancelCheck();
      timer = setTimeout(check, CHECK_AFTER_MS);
    };
    find(root, "#connect").onclick = () => {
      cancelCheck();
      form.submit(
        asFile(async (file) => {
          const report = await trial(file, { action: "watch" });
          tried = file;
          showTrial(report);
          find(root, "aside .primary").focus();
        }),
      );
    };
    find(root, "#directions").onclick = () => {
      const file = tried;
      if (file)
        ask(directionsQuestion(Boolean(file.normal_load)), (keys) =>
          trial(file, { action: "try_directions", ...keys }).catch(withKeys((key) => key.replace(/^command\./, ""))),
        );
    };
    root.onkeydown = ignoreEnterInFields;
    root.onsubmit = async (event) => {
      event.preventDefault();
      cancelCheck();
      /** @param {Values} file */
      async function save(file) {
        await store(file);
        form.forgetDraft();
        tried = undefined;
        return `${rigPath(file.name)}/bench`;
      }
      await form.submit(asFile((file) => goAfter(() => save(file))));
    };
  }

  async function build() {
    const /** @type {Choices} */ choices = await get("setup/choices", 30000);
    const /** @type {RigFacts | undefined} */ facts = name ? await get(`${rigPath(name)}/facts`) : undefined;
    if (facts && !facts.may_edit)
      throw new RequestError(409, "This rig's file is not in the service's own folders, so edit it by hand.");
    const saved = name ? await openSettings(`${rigPath(name)}/file`) : undefined;
    const [parts, values] = [rigParts(choices, !name), toForm(saved?.values ?? newRig())];
    // A draft belongs to one version of the file, so it never hides what somebody else has saved.
    const form = new Form(parts, values, `rig ${name ?? ""} ${saved?.version ?? ""}`);
    fill(root, { warnings: facts?.warnings.join("\n") });
    find(root, "#fields").append(form.root);
    find(root, "#trying").before(form.error);
    find(root, "aside").hidden = false;
    operate(form, saved?.save ?? ((file) => post("rigs", file)));
    if (name) {
      find(root, "#settings").prepend(unsavedChanges(form, parts, values));
      find(root, "#settings").append(renameOrRetire(name, "setup"));
    }
    showTrial();
  }
  build().catch((error) => fill(root, { unavailable: reasonOf(error) }));

  /** @param {Session} session */
  async function refresh(session) {
    const file = document.hidden ? undefined : tried;
    const asReport = (/** @type {unknown} */ error) => /** @type {BenchReport} */ ({ problem: reasonOf(error) });
    const report = file && (await trial(file, { action: "watch" }).catch(asReport));
    if (report && file === tried) showTrial(report);
    if (!name) return undefined;
    const /** @type {RigView} */ rig = await get(rigPath(name));
    showHeading?.(rig, session);
    return [rig];
  }
  function close() {
    clearTimeout(timer);
    disconnect();
  }
  return { root, refresh, close, movesARig: true };
}
