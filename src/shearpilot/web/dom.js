// Text reaches the page through textContent alone, so that no name is ever taken for markup.

/** @typedef {string | false | 0 | null | undefined} Words Anything but text hides its element. */

/**
 * A tag for fixed HTML, which takes no substitutions.
 * @param {TemplateStringsArray} html
 */
export function markup(html) {
  const template = element("template", { innerHTML: html.join("") });
  return /** @type {HTMLElement} */ (document.adoptNode(find(template.content, "*")));
}

/**
 * @template {Element} [T=HTMLElement]
 * @param {ParentNode} root
 * @param {string} selector
 * @param {new () => T} [kind]
 */
export function find(root, selector, kind) {
  const found = root.querySelector(selector);
  if (!(found instanceof (kind ?? HTMLElement))) throw new Error(`The page lacks ${selector}.`);
  return /** @type {T} */ (found);
}

/** @type {(root: ParentNode, selector: string) => HTMLElement[]} */
export const findAll = (root, selector) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @type {(text: string, onclick: () => unknown, more?: Partial<HTMLButtonElement>) => HTMLButtonElement} */
export const button = (text, onclick, more) => element("button", { type: "button", onclick, ...more }, text);

/**
 * The first cell is the row's heading.
 * @param {(Node | string)[]} cells
 */
export const tableRow = ([first = "", ...others]) =>
  element("tr", {}, element("th", { scope: "row" }, first), ...others.map((cell) => element("td", {}, cell)));

/** @type {(text: string, href: string) => HTMLElement} */
export const link = (text, href) => element("a", { href, className: "link" }, text);

/** @type {(text: string, tone: string) => HTMLElement} */
export function badge(text, tone) {
  const made = element("span", { className: "badge" }, text);
  made.dataset.tone = tone;
  return made;
}

/** @type {(target: HTMLElement, text: Words) => void} */
export function say(target, text) {
  target.hidden = !text;
  if (target.textContent !== (text || "")) target.textContent = text || "";
}

/**
 * Sets the text of each [data-text] in place.
 * @param {ParentNode} root
 * @param {Record<string, Words>} texts
 */
export function fill(root, texts) {
  for (const [key, text] of Object.entries(texts)) say(find(root, `[data-text="${key}"]`), text);
}

/** @type {WeakMap<Element, string>} */
const shownItems = new WeakMap();

/**
 * Rebuilds a list only when its items differ, so that a click or a scroll in it is not lost.
 * @template Item
 * @param {Element} list
 * @param {readonly Item[]} items
 * @param {(item: Item, index: number) => Node} build
 */
export function showItems(list, items, build) {
  const key = JSON.stringify(items);
  if (shownItems.get(list) !== key) list.replaceChildren(...items.map(build));
  shownItems.set(list, key);
}

let toastTimer = 0;
/** @param {string} message Empty takes the last one away. */
export function toast(message) {
  const box = find(document, "#toast");
  say(box, message);
  box.onclick = () => say(box, "");
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => say(box, ""), 10000 + 50 * message.length);
}

/**
 * Goes to the place that `work` gives, unless the user has gone elsewhere meanwhile.
 * @param {() => Promise<string>} work
 */
export async function goAfter(work) {
  const from = location.hash;
  const to = await work();
  if (location.hash === from) location.hash = `#/${to}`;
}

/** @param {KeyboardEvent} event For a form that a half-filled Enter must not send. */
export function ignoreEnterInFields(event) {
  if (event.key === "Enter" && event.target instanceof HTMLInputElement) event.preventDefault();
}
