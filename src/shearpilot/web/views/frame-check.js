// The frame check: starting one, what it found, saving that, and the earlier ones.

import { get, post, reasonOf, rigPath, showError, useBench, withKeys } from "../api.js";
import { element, fill, find, findAll, goAfter, markup, showItems } from "../dom.js";
import * as format from "../format.js";
import { ask } from "../forms/dialog.js";
import { field } from "../forms/fields.js";
import { USUAL } from "../generated.js";
import { rounded } from "../units.js";
import { handControls, UNFINISHED, watchBench } from "./bench.js";
import { addHeading } from "./heading.js";
import { readings } from "./readings.js";

/** @import { FrameCheckView, RigFacts, Session } from "#api" */

/** @type {Record<string, { title: string, detail: string }>} */
const QUESTIONS = {
  dummy: {
    title: "Check with the steel dummy?",
    detail:
      "The rig will push, pull and press on what is in the box, which would destroy a specimen. Keep your hands clear.",
  },
  empty: {
    title: "Check the empty box?",
    detail: "The drive will slide the box forwards and back. Keep your hands clear.",
  },
};
const STAY = "Keep this page open, and the screen on: the check stops if nobody is connected.";
const UNSAVED = "The last check is not saved, and will be lost.";
const OPTIONS = [
  field("FrameOptions.box_size_mm", "Side or diameter of the box", { required: true }),
  field("FrameOptions.push_only", "Push only: the drive cannot pull", { wide: true }),
  field("FrameOptions.reads_tension", "I have seen the load cell read tension", { wide: true }),
];

/** @param {string} words */
const item = (words) => element("li", {}, words);

/** @param {FrameCheckView} check */
const titleOf = ({ date, box_size_mm }) =>
  format.joined(date, box_size_mm != null && `${rounded(box_size_mm, "mm")} box`);

/**
 * The frame's row among a rig's calibrations.
 * @type {(name: string, checks: FrameCheckView[], mayCheck: boolean) => HTMLElement}
 */
export function frameItem(name, checks, mayCheck) {
  const row = markup`
    <li class="panel frame">
      <div class="title">
        <div class="row"><h2>Frame</h2><span class="badge" data-text="state"></span></div>
        <p class="muted">Its compliance, backlash and friction, and the noise of its sensors</p>
      </div>
      <a class="button">Check the frame</a>
      <details><summary>History</summary><ul class="stack"></ul></details>
    </li>`;
  const lacksDummy = checks.every((check) => check.box_friction_n != null && check.compliance_mm_per_kn == null);
  const done = lacksDummy ? "Only the empty box is checked" : `Checked on ${checks[0]?.date}`;
  fill(row, { state: checks.length ? done : "Not checked" });
  find(row, ".badge").dataset.tone = lacksDummy ? "warn" : "good";
  Object.assign(find(row, "a"), { href: `#/${rigPath(name)}/frame`, hidden: !mayCheck });
  find(row, "details").hidden = !checks.length;
  showItems(find(row, "details ul"), checks, (check) =>
    element(
      "li",
      {},
      element("strong", {}, format.joined(titleOf(check), !check.is_in_use && "replaced")),
      element("ul", { className: "notes" }, ...check.findings.map(item)),
    ),
  );
  return row;
}

/** @type {(name: string) => import("../app.js").View} */
export function frameCheckView(name) {
  const root = markup`
    <section class="stack">
      <p class="notice" role="status" data-text="progress" hidden></p>
      <section class="panel stack found" hidden>
        <h2>What the check found</h2>
        <ul class="notes" id="findings"></ul>
        <ul class="notes muted" id="unmeasured"></ul>
        <div class="buttons"><button type="button" class="primary">Save frame check</button></div>
      </section>
      <div class="halves">
        <section class="panel stack">
          <h2>With a steel dummy</h2>
          <p class="muted">
            Measures compliance, backlash, noise and resolution, in 5 to 20 minutes. Put in a steel block that locks
            both halves, with the plates and the cap, but no weights. Set the gauges, and bring the drive up to the box.
          </p>
          <div class="buttons"><button type="button" data-in="dummy">Check with the dummy</button></div>
        </section>
        <section class="panel stack">
          <h2>With the empty box</h2>
          <p class="muted">
            Measures the friction of the box, in about seven minutes. Assemble it as for a test, with no specimen, cap,
            weights or locking screws. Set the horizontal gauge, and bring the drive up to the box.
          </p>
          <div class="buttons"><button type="button" data-in="empty">Check the empty box</button></div>
        </section>
      </div>
    </section>`;
  const showHeading = addHeading(root, name, "calibrations");
  const [values, controls] = [readings(), handControls(name)];
  const [save, starters] = [find(root, ".found button", HTMLButtonElement), findAll(root, "[data-in]")];
  let [warning, box_size_mm] = ["", USUAL.box_mm];
  root.append(values.root, controls.root);
  get(`${rigPath(name)}/facts`).then(
    (/** @type {RigFacts} */ facts) => {
      box_size_mm = facts.frame_checks[0]?.box_size_mm ?? box_size_mm;
    },
    (error) => fill(root, { progress: reasonOf(error) }),
  );

  for (const starter of starters) {
    const in_the_box = starter.dataset.in ?? "";
    const { title = "", detail = "" } = QUESTIONS[in_the_box] ?? {};
    starter.onclick = () =>
      ask(
        { title, detail: `${detail} ${STAY} ${warning}`, yes: "Start", parts: OPTIONS, values: { box_size_mm } },
        (keys) => {
          box_size_mm = keys.box_size_mm;
          scrollTo(0, 0);
          return useBench(name, "check_frame", { frame: { ...keys, in_the_box } }).catch(
            withKeys((key) => key.replace(/^frame\./, "")),
          );
        },
      );
  }
  save.onclick = () =>
    goAfter(async () => {
      await post(`${rigPath(name)}/frame-checks`);
      return `${rigPath(name)}/calibrations`;
    }).catch(showError);

  /** @param {Session} session */
  async function refresh(session) {
    const view = await watchBench(name, session);
    const { rig, bench } = view;
    const mayStart = session.may_operate && !format.isLive(rig) && !bench.doing;
    warning = [rig.resumable_run && UNFINISHED, bench.frame_check && UNSAVED].filter(Boolean).join(" ");
    await controls.show(view, session, () => {
      showHeading(rig, session);
      fill(root, { progress: bench.outcome });
      find(root, "[data-text=progress]").dataset.tone = bench.has_failed ? "bad" : "done";
      find(root, ".halves").hidden = bench.doing === "check_frame"; // so that the forces are in sight
      find(root, ".found").hidden = !bench.frame_check;
      showItems(find(root, "#findings"), bench.frame_check?.findings ?? [], item);
      showItems(find(root, "#unmeasured"), bench.frame_check?.notes ?? [], item);
      for (const button of [save, ...starters]) button.toggleAttribute("disabled", !mayStart);
      values.show(format.isLive(rig) ? undefined : bench);
    });
    return [rig];
  }
  return { root, rig: name, refresh, close: controls.close };
}
