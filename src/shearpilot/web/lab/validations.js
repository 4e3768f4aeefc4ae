// Validating the method on the lab's own tests, and approving a validation.

import { get, post } from "../api.js";
import { badge, button, element, fill, find, markup, showItems, tableRow } from "../dom.js";
import { downloadLink } from "../downloads.js";
import * as format from "../format.js";
import { field } from "../forms/fields.js";
import { loader } from "../loading.js";
import { addLabHeading, askAs } from "./shared.js";

/** @import { ListedValidation, Session, ValidationJob } from "#api" */

const WHILE_RUNNING_MS = 900;
const OTHERWISE_MS = 10000;
const TONES = { draft: "none", approved: "good", superseded: "none", withdrawn: "bad" };
const DECISIONS = {
  approve: {
    yes: "Approve",
    detail:
      "Its prior is then frozen. New tests use it and learn nothing from earlier ones, and their certificates name it. It supersedes the one that is approved now.",
  },
  withdraw: {
    yes: "Withdraw",
    detail: "New tests then run under no validation. It cannot be approved again. Issued certificates do not change.",
  },
};

/** @returns {import("../app.js").View} */
export function validationsView() {
  const root = markup`
    <section class="stack page">
      <section class="panel stack">
        <h2 data-text="inUse"></h2>
        <p class="muted">A validation replays this lab's finished single-stage tests as multistage tests, and compares the results. Each sample needs specimens at three normal stresses.</p>
        <p role="status" data-text="progress" hidden></p>
        <progress aria-label="Progress of the validation" hidden></progress>
        <p class="notice bad" role="alert" data-text="problem" hidden></p>
      </section>
      <div class="stack" id="validations"></div>
    </section>`;
  addLabHeading(root, "Validation", "validation");
  let isRunning = false;

  /** @param {Session} session */
  function start(session) {
    const question = {
      title: "Validate the method",
      detail: "It runs in the background. Nothing changes until an administrator approves the result.",
      yes: "Start",
      parts: [field("NewValidation.fit_prior", "Fit a prior to our tests", { wide: true })],
      values: { fit_prior: true },
    };
    askAs(session, question, (values, signed) => post(signed("lab/validation-job"), values).then(reload));
  }

  /** @type {(session: Session, id: number, action: keyof DECISIONS) => HTMLElement} */
  function decisionButton(session, id, action) {
    const title = `${DECISIONS[action].yes} validation ${id}`;
    const question = { ...DECISIONS[action], title, parts: [field("Decision.why", "Why", { wide: true })] };
    const decide = () =>
      askAs(session, question, (values, signed) =>
        post(signed(`lab/validations/${id}/${action}`), values, 30000).finally(reload),
      );
    return button(DECISIONS[action].yes, decide, { ariaLabel: title });
  }

  /** @type {(session: Session, validation: ListedValidation, isNewest: boolean) => HTMLElement} */
  function panelWithButtons(session, validation, isNewest) {
    const { id, state } = validation;
    const made = panel(validation, isNewest);
    const buttons = find(made, ".buttons");
    buttons.append(downloadLink("Report", `lab/validations/${id}/report.pdf`, `validation-${id}.pdf`));
    if (session.may_administer && state === "draft" && validation.is_conclusive)
      buttons.append(decisionButton(session, id, "approve"));
    if (session.may_administer && state === "approved") buttons.append(decisionButton(session, id, "withdraw"));
    return made;
  }

  /** @param {Session} session */
  async function load(session) {
    const /** @type {ValidationJob} */ job = await get("lab/validation-job", 30000);
    const wasRunning = isRunning;
    isRunning = Boolean(job.is_running);
    fill(root, { progress: isRunning && (job.progress ?? "Starting…"), problem: job.problem });
    Object.assign(find(root, "progress"), { hidden: !isRunning, value: job.fraction ?? 0 });
    const commands = session.may_check && !isRunning ? ["Validate the method"] : [];
    showItems(find(root, ".commands"), commands, (words) => button(words, () => start(session)));
    if (wasRunning && isRunning) return;
    const /** @type {ListedValidation[]} */ all = await get("lab/validations", 30000);
    const approved = all.find(({ state }) => state === "approved");
    fill(root, { inUse: approved ? `New tests use validation ${approved.id}` : "No validation is approved" });
    showItems(find(root, "#validations"), all, (one, place) => panelWithButtons(session, one, place === 0));
  }

  const { reload, refresh } = loader(root, load, () => (isRunning ? WHILE_RUNNING_MS : OTHERWISE_MS));
  return { root, refresh };
}

/** @type {(validation: ListedValidation, isOpen: boolean) => HTMLElement} */
function panel(validation, isOpen) {
  const made = markup`
    <section class="panel stack">
      <div class="row"><h2></h2><span class="buttons"></span></div>
      <div class="history muted"></div>
      <p data-text="summary"></p>
      <p class="notice bad" data-text="doubts"></p>
      <details>
        <summary>Figures</summary>
        <div class="stack"><p data-text="scope"></p><p data-text="soils"></p></div>
      </details>
    </section>`;
  const { id, state, left_out_count } = validation;
  find(made, "h2").append(`Validation ${id} `, badge(format.inWords(state), TONES[state]));
  const origin = format.joined(
    `Made by ${validation.made_by}, ${format.dayAndHour(validation.made_at)}`,
    validation.prior_is_fitted ? "Fitted prior" : "Built-in prior",
    left_out_count > 0 && `${left_out_count} left out: see the report`,
  );
  const decisions = validation.changes.map(
    ({ value, who, at, why }) => `${format.inWords(String(value))} by ${who}, ${format.dayAndHour(at)}: ${why}`,
  );
  find(made, ".history").append(...[origin, ...decisions].map((line) => element("p", {}, line)));
  fill(made, {
    summary: validation.summary,
    doubts: validation.doubts.join("\n"),
    scope: format.joined(...validation.scope.map((pair) => pair.join(": "))),
    soils: validation.soils,
  });
  Object.assign(find(made, "details"), { open: isOpen, hidden: !validation.tables.length });
  find(made, "details .stack").append(
    ...validation.tables.map((rows, n) => table(rows, `Table ${n + 1} of validation ${id}`)),
  );
  return made;
}

/** @type {(rows: string[][], name: string) => HTMLElement} */
function table([header = [], ...rows], name) {
  const box = markup`
    <div class="scrolls figures-only" tabindex="0" role="region">
      <table><thead><tr></tr></thead><tbody></tbody></table>
    </div>`;
  box.ariaLabel = name;
  find(box, "thead tr").append(...header.map((heading) => element("th", {}, heading)));
  find(box, "tbody").append(...rows.map(tableRow));
  return box;
}
