// What the set-up of a driven rig and of a followed log share: the saved file, what is unsaved, Rename and Retire.

import { post, remove, request, rigPath } from "../api.js";
import { fill, find, goAfter, markup } from "../dom.js";
import { ask } from "../forms/dialog.js";
import { field } from "../forms/fields.js";
import { Form } from "../forms/form.js";

/** @import { Part, Values } from "../forms/form.js" */

const TIMEOUT_MS = 60000;

/**
 * A save is refused if the file has been changed since it was read here.
 * @param {string} path
 */
export async function openSettings(path) {
  const response = await request(path, { cache: "no-store" }, TIMEOUT_MS);
  const version = response.headers.get("ETag") ?? "";
  const headers = { "Content-Type": "application/json", "If-Match": version };
  return {
    version,
    values: /** @type {Values} */ (await response.json()),
    /** @param {Values} values */
    save: (values) => request(path, { method: "PUT", headers, body: JSON.stringify(values) }, TIMEOUT_MS),
  };
}

/** @param {HTMLElement} control */
function shownIn(control) {
  if (control instanceof HTMLSelectElement) return control.value && (control.selectedOptions[0]?.text ?? "");
  if (!(control instanceof HTMLInputElement)) return "";
  if (control.type === "checkbox") return control.checked ? "ticked" : "not ticked";
  return control.value;
}

/**
 * Gives the saved value under each field that differs from it, and a notice above the form.
 * @type {(form: Form, parts: Part[], saved: Values) => HTMLElement}
 */
export function unsavedChanges(form, parts, saved) {
  const notice = markup`
    <div class="notice row unsaved" data-tone="warn" role="status" hidden>
      <span>These changes are not saved.</span><button type="button">Discard changes</button>
    </div>`;
  const asSaved = new Map(new Form(parts, saved).fields.map(({ key, control }) => [key, shownIn(control)]));
  function show() {
    let isChanged = form.fields.length !== asSaved.size;
    for (const { key, control } of form.fields) {
      const before = asSaved.get(key);
      const differs = before !== undefined && before !== shownIn(control);
      if (differs) control.parentElement?.setAttribute("data-saved", `Saved: ${before || "empty"}`);
      else control.parentElement?.removeAttribute("data-saved");
      isChanged ||= differs || before === undefined;
    }
    notice.hidden = !isChanged;
  }
  const { onchange } = form;
  form.onchange = () => {
    onchange();
    show();
  };
  find(notice, "button").onclick = () => {
    form.forgetDraft();
    dispatchEvent(new HashChangeEvent("hashchange")); // The view reads the file again.
  };
  show();
  return notice;
}

/** @type {(name: string, leaf: string) => HTMLElement} `leaf` is the last part of this view's address. */
export function renameOrRetire(name, leaf) {
  const root = markup`
    <section class="panel row whole-rig">
      <p class="muted" data-text="about"></p>
      <div class="buttons">
        <button type="button" id="rename">Rename rig</button>
        <button type="button" id="retire" class="danger">Retire rig</button>
      </div>
    </section>`;
  fill(root, { about: `This rig is called ${name}.` });
  const renaming = {
    title: `Rename ${name}`,
    detail:
      "Its calibrations, frame checks and runs follow it. Changes that are not saved are lost. Scripts and MQTT clients must use the new name.",
    yes: "Rename",
    parts: [field("RigFile.name", "New name")],
    values: { name },
  };
  const retiring = {
    title: `Retire ${name}?`,
    detail:
      "It leaves this page, and Stop no longer reaches it. Its runs stay, but an unfinished one cannot be resumed here. Its files go to the folder “retired” among the saved rigs.",
    yes: "Retire it",
  };
  find(root, "#rename").onclick = () =>
    ask(renaming, async (keys) => {
      await post(`${rigPath(name)}/rename`, keys);
      location.hash = `#/${rigPath(keys.name)}/${leaf}`; // even if a look at the old name has led elsewhere
    });
  find(root, "#retire").onclick = () => ask(retiring, () => goAfter(() => remove(rigPath(name)).then(() => "")));
  return root;
}
