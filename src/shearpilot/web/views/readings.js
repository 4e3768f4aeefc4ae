// What a connected rig with no test reads, and how its instruments are.

import { element, fill, find, markup, showItems } from "../dom.js";
import * as format from "../format.js";
import { roleName, tone } from "../format.js";
import { figure, short } from "../units.js";

/** @import { BenchReport, InstrumentRow, ValueRow } from "#api" */

/** @param {(role: string) => HTMLElement[]} [buttonsFor] */
export function readings(buttonsFor) {
  const root = markup`
    <div class="stack">
      <p class="notice bad" role="alert" data-text="problem" hidden></p>
      <ul class="readings live" aria-label="Readings"></ul>
      <ul class="health" aria-label="Instruments"></ul>
      <ul class="health switches" aria-label="Switches"></ul>
      <ul class="health directions" aria-label="Directions"></ul>
    </div>`;
  const list = find(root, ".readings");

  /** @param {string} role */
  function tile(role) {
    const item = markup`
      <li class="panel">
        <div class="row"><p class="muted" data-text="role"></p></div>
        <p class="value" data-text="value"></p><p class="muted" data-text="raw"></p>
        <p class="problem" data-text="trouble"></p>
      </li>`;
    fill(item, { role: roleName(role) });
    find(item, "div").append(...(buttonsFor?.(role) ?? []));
    return item;
  }

  /** @param {BenchReport | undefined} report */
  function show(report) {
    const values = report?.values ?? [];
    fill(root, { problem: report?.problem });
    showItems(
      list,
      values.map((row) => row.role),
      tile,
    );
    for (const [index, row] of values.entries()) fill(list.children[index] ?? list, textsOf(row));
    showItems(find(root, ".health"), report?.instruments ?? [], instrumentItem);
    showItems(find(root, ".switches"), Object.entries(report?.switches ?? {}), ([name, state]) =>
      healthItem(state === "free" ? "good" : "bad", roleName(name), format.inWords(state)),
    );
    showItems(find(root, ".directions"), report?.directions ?? [], ({ role, verdict, message }) =>
      healthItem({ right: "good", wrong: "bad" }[String(verdict)] ?? "warn", roleName(role), message),
    );
  }
  return { root, show };
}

/** @param {ValueRow} row */
const textsOf = (row) => ({
  value: figure(row.value, row.unit, 1), // one more digit, to see a sensor settle
  raw: row.raw == null ? "No value" : `Raw ${short(row.raw, 7)} ${row.raw_unit}`,
  trouble: row.problem,
});

/** @type {(tone: string, name: string, words: string) => HTMLElement} */
function healthItem(tone, name, words) {
  const item = element("li", {}, element("span", { className: "pill" }, name), " ", words);
  item.dataset.tone = tone;
  return item;
}

/** @param {InstrumentRow} row */
const instrumentItem = (row) =>
  healthItem(
    row.problem ? "bad" : "good",
    row.name,
    format.joined(
      row.problem || "Answers",
      `${row.profile} on ${row.link}`,
      !row.tried_on_hardware && "This profile has not been tried on hardware",
    ),
  );
