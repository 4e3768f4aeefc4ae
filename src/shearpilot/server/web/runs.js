// Past runs, with their downloads.

import { downloadLinks, resume } from "./actions.js";
import { get } from "./api.js";
import { fill, fromTemplate, showItems, toast } from "./dom.js";
import * as format from "./format.js";

const MOST_SHOWN = 200;
const RELOAD_MS = 5000;

export function runsView() {
  const root = fromTemplate("runs");
  const search = root.querySelector("input");
  let runs;
  let mayOperate = false;
  let askedAt = -Infinity;

  function show() {
    const words = search.value.toLowerCase().split(/\s+/);
    const textOf = (run) => [run.id, run.test_name, run.specimen_name, run.state, run.verdict].join(" ").toLowerCase();
    const found = (runs ?? []).filter((run) => words.every((word) => textOf(run).includes(word)));
    showItems(root.querySelector(".runs"), found.slice(0, MOST_SHOWN), (run) => runItem(run, mayOperate));
    fill(root, {
      empty: runs && !found.length && (runs.length ? "No run matches." : "No test has run yet."),
    });
  }

  function refresh(session) {
    mayOperate = session.may_operate;
    if (performance.now() - askedAt < RELOAD_MS) return;
    askedAt = Infinity;
    get("runs", 120000) // not awaited: a large archive must not make Stop's list of rigs old
      .then(
        (answer) => {
          runs = answer;
          show();
        },
        (refusal) => toast(refusal.message),
      )
      .finally(() => {
        askedAt = performance.now();
      });
  }
  search.oninput = show;
  return { root, refresh };
}

function runItem(run, mayOperate) {
  const item = fromTemplate("run");
  const started =
    run.started_at && new Date(run.started_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  item.dataset.tone = format.toneOf(run);
  fill(item, {
    test: run.test_name || run.id,
    state: format.capital(run.state),
    verdict: run.verdict && format.capital(run.verdict),
    where: format.joined(run.rig, run.specimen_name, started),
    outcome: format.joined(format.envelopeText(run.envelope), ...(run.verdict ? run.verdict_reasons : [run.reason])),
  });
  item.querySelector(".verdict").dataset.tone = format.verdictTone(run.verdict);
  Object.assign(item.querySelector("button"), {
    hidden: !(run.resumable && mayOperate),
    onclick: () => resume(run.id),
  });
  if (run.state !== "unreadable") item.querySelector(".downloads").append(...downloadLinks(run.id));
  return item;
}
