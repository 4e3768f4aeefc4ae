// What every view of one rig begins with: its name and state, its views, and its commands.

import { offerActions } from "../actions.js";
import { rigPath } from "../api.js";
import { element, fill, find, markup, showItems } from "../dom.js";
import * as format from "../format.js";

/** @import { RigView, Session } from "#api" */

/**
 * Puts the heading first in `root`. Gives the function that brings it, and all [data-do] there, up to date.
 * @param {HTMLElement} root
 * @param {string} name
 * @param {string} current The last part of the view's address
 */
export function addHeading(root, name, current) {
  const heading = markup`
    <div class="heading of-rig">
      <div class="title">
        <div class="row"><h1 data-text="name"></h1><span class="pill" data-text="state" hidden></span></div>
        <p data-text="test" hidden></p>
      </div>
      <nav class="tabs" aria-label="This rig"></nav>
      <div class="buttons commands">
        <button type="button" data-do="confirm" class="primary" hidden>Done, go on</button>
        <button type="button" data-do="continue" class="primary" hidden>Continue</button>
        <button type="button" data-do="resume" class="primary" hidden>Resume</button>
        <button type="button" data-do="pause" hidden>Pause</button>
        <button type="button" data-do="end_stage" hidden>End step</button>
        <button type="button" data-do="set_rate" hidden>Rate</button>
        <button type="button" data-do="set_target" hidden>Target</button>
        <button type="button" data-do="abort" class="danger" hidden>Abort</button>
        <button type="button" data-do="unload" hidden>Unload</button>
        <a data-do="start" class="button" hidden>New test</a>
      </div>
    </div>`;
  fill(heading, { name });
  root.prepend(heading);

  return (/** @type {RigView} */ rig, /** @type {Session} */ session) => {
    const tabs = {
      "": "Test",
      ...(format.isLive(rig) || (rig.stage && rig.resumable_run) || current === "stages" ? { stages: "Stages" } : {}),
      ...(!format.isLive(rig) || current === "bench" ? { bench: "Bench" } : {}),
      calibrations: "Calibration",
      ...(session.may_set_up_rigs ? { setup: "Set-up" } : {}),
    };
    const ofALog = Object.entries({ ...tabs, log: "Log" }).filter(([leaf]) =>
      ["", "stages", session.may_set_up_rigs && "log"].includes(leaf),
    );
    showItems(find(heading, ".tabs"), rig.follows_a_log ? ofALog : Object.entries(tabs), ([leaf, words]) =>
      element("a", { href: `#/${rigPath(name)}/${leaf}`, ariaCurrent: leaf === current ? "page" : null }, words),
    );
    heading.dataset.tone = format.toneOf(rig);
    fill(heading, { state: format.stateOf(rig), test: format.testOf(rig) });
    find(heading, "[data-do=end_stage]").textContent = rig.follows_a_log ? "Stage is over" : "End step";
    offerActions(root, rig, session.may_operate);
  };
}
