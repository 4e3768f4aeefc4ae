// Loading what a view shows, beside the polling: a slow load must not look like a lost service, or delay Stop.

import { reasonOf } from "./api.js";
import { button, fill, find, markup, say, showItems } from "./dom.js";

/** @import { Session } from "#api" */
/** @import { Words } from "./dom.js" */

const RETRY_AFTER_MS = 5000;
export const PAGE = 50; // as the service gives them

/**
 * Loads once the session is known, and again when asked to, after `periodMs`, or after a failure.
 * @param {HTMLElement} root Its [data-text=failure] tells of one.
 * @param {(session: Session) => Promise<unknown>} load
 * @param {() => number} [periodMs]
 */
export function loader(root, load, periodMs = () => Infinity) {
  /** @type {Session | undefined} */
  let known;
  let [loadedAt, failure] = [Infinity, ""];
  async function reload() {
    if (!known) return;
    loadedAt = Infinity;
    failure = await load(known).then(() => "", reasonOf);
    fill(root, { failure });
    loadedAt = performance.now();
  }
  /** @param {Session} session */
  async function refresh(session) {
    const isDue = !known || performance.now() - loadedAt > (failure ? RETRY_AFTER_MS : periodMs());
    known = session;
    if (isDue) reload();
    return undefined;
  }
  return { reload, refresh };
}

/**
 * A list that grows a page at a time. Each showing reads all its pages again, so that no row comes twice.
 * @template Item
 * @param {HTMLElement} box Hidden while it is empty. Its `tbody` or `ul` takes the rows.
 * @param {(item: Item) => Node} build
 * @param {() => unknown} reload
 */
export function pagedList(box, build, reload) {
  let [wanted, showings] = [PAGE, 0];
  const empty = markup`<p class="panel empty" hidden></p>`;
  const more = markup`<div hidden></div>`;
  more.append(
    button("Show more", () => {
      wanted += PAGE;
      reload();
    }),
  );
  box.after(empty, more);

  /** @type {(pageAfter: (skip: number) => Item[] | Promise<Item[]>, ifEmpty: Words) => Promise<void>} */
  async function show(pageAfter, ifEmpty) {
    const mine = ++showings;
    /** @type {Item[]} */
    const items = [];
    let isFull = true;
    while (isFull && items.length < wanted) {
      const page = await pageAfter(items.length);
      if (mine !== showings) return;
      items.push(...page);
      isFull = page.length === PAGE;
    }
    showItems(find(box, "tbody, ul"), items, (item) => build(item));
    box.hidden = !items.length;
    more.hidden = !isFull;
    say(empty, !items.length && ifEmpty);
  }

  function restart() {
    wanted = PAGE;
    reload();
  }
  return { show, restart };
}
