// Text reaches the page through textContent alone, so that no name is ever taken for markup.

export const fromTemplate = (id) => document.getElementById(id).content.firstElementChild.cloneNode(true);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Sets the text of each [data-text] in place, and hides those that have none. */
export function fill(root, texts) {
  for (const [key, text] of Object.entries(texts)) {
    const target = root.querySelector(`[data-text="${key}"]`);
    target.hidden = !text;
    if (target.textContent !== (text || "")) target.textContent = text || "";
  }
}

/** Rebuilds a list only when its items differ, so that a click or a scroll in it is not lost. */
export function showItems(list, items, build) {
  const key = JSON.stringify(items);
  if (list.shownKey !== key) list.replaceChildren(...items.map(build));
  list.shownKey = key;
}

let toastTimer;
export function toast(message) {
  const box = document.getElementById("toast");
  box.textContent = message;
  box.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(
    () => {
      box.hidden = true;
    },
    10000 + 50 * message.length,
  );
}

/** Resolves to null on Cancel. The dialog is not modal, because Stop must stay within reach. */
export function ask({ title, detail, yes, label, input, more }) {
  const dialog = document.getElementById("question");
  const field = dialog.querySelector("input");
  fill(dialog, { title, detail, yes, label });
  Object.assign(field, { type: "number", disabled: !input }, input);
  field.parentElement.hidden = !input;
  dialog.querySelector(".more").replaceChildren(...(more ? [more] : []));
  dialog.returnValue = "";
  dialog.show();
  (input ? field : dialog.querySelector("[formnovalidate]")).focus();
  dialog.onkeydown = (event) => event.key === "Escape" && dialog.close();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue ? field.valueAsNumber : null);
  });
}
