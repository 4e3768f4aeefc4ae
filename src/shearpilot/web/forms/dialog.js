// One question at a time. The dialog is not modal, because Stop must stay within reach.

import { fill, find, markup } from "../dom.js";
import { Form } from "./form.js";

/** @import { Part, Values } from "./form.js" */
/**
 * @typedef {object} Question
 * @property {string} title
 * @property {string} detail
 * @property {string} yes
 * @property {Part[]} [parts]
 * @property {Values} [values]
 * @property {string} [about] Names it to `withdraw`
 */

/** @type {{ close: () => void, about?: string } | undefined} */
let open;

/**
 * An error is shown in the dialog, which stays open with what was typed.
 * @param {Question} question
 * @param {(values: Values) => Promise<unknown>} send
 */
export function ask({ title, detail, yes, parts = [], values = {}, about }, send) {
  withdraw();
  const dialog = /** @type {HTMLDialogElement} */ (
    markup`
    <dialog aria-labelledby="question" aria-describedby="question-detail">
      <form novalidate>
        <h2 id="question" data-text="title"></h2>
        <p id="question-detail" data-text="detail"></p>
        <div class="buttons">
          <button class="primary" data-text="yes"></button><button type="button" class="cancel">Cancel</button>
        </div>
      </form>
    </dialog>`
  );
  const [form, main, opener] = [new Form(parts, values), find(document, "main"), document.activeElement];
  const [accept, cancel] = [find(dialog, ".primary", HTMLButtonElement), find(dialog, ".cancel", HTMLButtonElement)];
  const asked = {
    about,
    close() {
      const hadFocus = dialog.contains(document.activeElement);
      dialog.remove();
      main.inert = false;
      open = undefined;
      if (hadFocus) (opener instanceof HTMLElement && opener.checkVisibility() ? opener : main).focus();
    },
  };
  fill(dialog, { title, detail, yes });
  find(dialog, ".buttons").before(form.root, form.error);
  form.onchange = () => form.show([]);
  cancel.onclick = asked.close;
  dialog.onkeydown = (event) => {
    if (event.key === "Escape") cancel.click();
  };
  dialog.onsubmit = async (event) => {
    event.preventDefault();
    if (cancel.disabled) return;
    cancel.disabled = true; // What has been sent cannot be called back.
    accept.ariaBusy = "true";
    const isAccepted = await form.submit(send);
    cancel.disabled = false;
    accept.ariaBusy = "false";
    if (isAccepted && open === asked) asked.close();
  };
  open = asked;
  main.inert = true;
  main.after(dialog);
  dialog.show();
  const first = form.fields.find((field) => field.control.checkVisibility())?.control ?? cancel;
  first.focus();
  if (first instanceof HTMLInputElement) first.select();
}

/** @param {string} [about] Left out, whichever question is open. */
export function withdraw(about) {
  if (about === undefined || about === open?.about) open?.close();
}
