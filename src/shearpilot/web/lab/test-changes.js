// The questions that change one of the lab's tests.

import { get, post, RequestError, rigPath, showError, upload } from "../api.js";
import { toast } from "../dom.js";
import * as format from "../format.js";
import { ask } from "../forms/dialog.js";
import { field } from "../forms/fields.js";
import { fold } from "../forms/layout.js";
import { SPECIMEN } from "../forms/plan.js";
import { askAs, cancelOrRestore, changedValues, NEEDED_WHY, WHY } from "./shared.js";
import { saveOptions, uploadOptions, uploadQuestion } from "./upload.js";

/** @import { Certificate, FiledTestView, Origin, RigView, RunSummary, Session, SourceView } from "#api" */
/** @import { Question } from "../forms/dialog.js" */
/** @import { Values } from "../forms/form.js" */
/** @import { Choice } from "../forms/fields.js" */

const AS_UPLOADED = { hint: "as uploaded" };
/** @param {Values} values */
const asTyped = (values) => values;

/**
 * @param {Session} session
 * @param {() => FiledTestView} present
 * @param {(test: FiledTestView) => void} show
 * @param {() => unknown} reload
 */
export function testChanges(session, present, show, reload) {
  const path = `lab/tests/${present().id}`;

  /** @param {Promise<FiledTestView>} answer After a conflict, it tells what the other has changed. */
  const showing = (answer) =>
    answer.then(show, async (error) => {
      const seen = present();
      if (RequestError.of(error).status === 409) await reload();
      if (present().version === seen.version) throw error;
      const theirs = present().changes.slice(seen.changes.length);
      const told = theirs.map(
        ({ who, key, value }) => `${who}: ${key.replaceAll("_", " ")} is now ${value ?? "empty"}.`,
      );
      throw new RequestError(409, ["Nothing was saved, since this has been changed meanwhile.", ...told].join("\n"));
    });

  /**
   * A check or an issue is of what was on the screen, so it cannot simply be sent again.
   * @param {FiledTestView} seen
   */
  function unchangedSince(seen) {
    if (present().version !== seen.version || present().digest !== seen.digest)
      throw new RequestError(409, "The test has changed. Cancel, and look at it as it now is.");
    return { version: seen.version };
  }

  /** @type {(question: Question, leaf: string, bodyOf?: (values: Values) => Values) => void} */
  const change = (question, leaf, bodyOf = asTyped) =>
    askAs(session, question, (values, signed) =>
      showing(post(signed(`${path}/${leaf}`), { version: present().version, ...bodyOf(values) }, 300000)),
    );

  /** @type {(part: string, origin: Origin | undefined, question: Omit<Question, "yes">, before: Values, asKeys?: (values: Values) => Values) => void} */
  function amend(part, origin, question, before, asKeys = asTyped) {
    const parts = [
      ...(question.parts ?? []),
      ["specimen", "test"].includes(part) && present().state === "draft" ? WHY : NEEDED_WHY,
    ];
    change({ values: before, ...question, parts, yes: "Amend" }, "amend", ({ why, ...after }) => {
      const values = changedValues(asKeys(before), asKeys(after));
      if (!Object.keys(values).length) throw new RequestError(422, "Nothing has been changed.");
      return { why, amendments: [{ part, source: origin?.source, number: origin?.number, values }] };
    });
  }

  /** @type {import("../views/result.js").Amend} */
  const amendments = {
    stage(index, pickedMm) {
      const stage = present().result?.results.stages[index];
      const before = {
        peak_at_mm: stage?.picked ? stage.peak_displacement_mm : undefined,
        left_out: stage?.left_out || undefined,
      };
      const question = {
        title: `Amend stage ${stage?.stage}`,
        detail:
          "The readings stay as they are. The certificate lists this change, with your reason. A residual strength is left out with the stage that it follows.",
        parts: [
          field("StageAmendments.peak_at_mm", "Take the peak at", { hint: "as found" }),
          field("StageAmendments.left_out", "Leave it out of the envelope", { wide: true }),
        ],
        values: { ...before, peak_at_mm: pickedMm ?? before.peak_at_mm },
      };
      amend("stage", present().result?.stages[index], question, before);
    },
    oneMore: () => void start("/one-more").catch(showError),
    specimen(index) {
      const specimen = present().result?.specimens[index];
      const parts = [
        SPECIMEN.name,
        SPECIMEN.height,
        ...SPECIMEN.masses,
        fold("Its state", SPECIMEN.soil, ...SPECIMEN.state),
      ];
      const detail = "A value that replaces another needs a reason. The earlier one is kept.";
      amend("specimen", specimen, { title: `Amend specimen ${index + 1}`, detail, parts }, specimen?.given ?? {});
    },
    load(index) {
      const load = present().result?.loads[index];
      const isOwn = (/** @type {FiledTestView["changes"][0]} */ one) =>
        one.part === "load" && one.source === load?.source && one.number === load?.number;
      const [from, to] = /** @type {number[] | null} */ (present().changes.findLast(isOwn)?.value) ?? [];
      const question = {
        title: "Redraw the construction",
        detail:
          "Give the times between which the settlement is straight against root time. Empty both to have it found.",
        parts: [
          field("LoadAmendments.straight_part_min", "Straight from", { kind: "number" }),
          field("LoadAmendments.straight_part_min", "Straight until", { kind: "number", key: "to" }),
        ],
      };
      amend("load", load, question, { straight_part_min: from, to }, ({ straight_part_min: first, to }) => ({
        straight_part_min: first == null && to == null ? undefined : [first ?? 0, to ?? 0],
      }));
    },
    test() {
      const { name, cohesion_fixed } = present().result?.results ?? {};
      const ofUploads = [
        field("OwnAmendments.box_size", "Box's side or diameter", AS_UPLOADED),
        field("OwnAmendments.box_shape", "Box shape"),
        field("OwnAmendments.box_width", "Box's width", { when: (table) => table.value.box_shape === "rectangular" }),
      ];
      const parts = [
        field("OwnAmendments.cohesion_fixed", "Fix c′ at 0", { wide: true }),
        field("OwnAmendments.name", "Test name", { wide: true }),
        field("OwnAmendments.tester", "Tested by"),
        field("OwnAmendments.tested_on", "Tested on"),
        field("OwnAmendments.remarks", "Remarks for the certificate", { wide: true }),
        ...(present().sources.some(({ run }) => !run) ? ofUploads : []),
      ];
      const own = present().changes.filter(({ part }) => part === "test");
      const amended = Object.fromEntries(own.map(({ key, value }) => [key, value ?? undefined]));
      const question = { title: "Amend the test", detail: "The certificate says so if c′ is fixed.", parts };
      amend("test", undefined, question, {
        ...amended,
        name,
        cohesion_fixed,
        tester: present().tested_by || undefined,
      });
    },
  };

  /** @param {string} [purpose] A further part of the form's address. */
  async function start(purpose = "") {
    const /** @type {RigView[]} */ rigs = await get("rigs");
    const free = rigs.filter((rig) => !rig.read_only && rig.actions.includes("start"));
    const go = (/** @type {string} */ rig) => {
      location.hash = `#/${rigPath(rig)}/new/${present().id}${purpose}`;
    };
    const [first] = free;
    if (!first) return toast(rigs.length ? "No rig is free." : "No rig has been set up yet.");
    if (free.length === 1) return go(first.name);
    const parts = [field("rig", "Rig", { choices: free.map(({ name }) => [name, name]), required: true })];
    const question = { title: "Start a run", detail: "Its plan comes next.", yes: "Go on", parts };
    ask({ ...question, values: { rig: first.name } }, async ({ rig }) => go(rig));
  }

  async function fileRun() {
    const /** @type {RunSummary[]} */ runs = await get("lab/unfiled", 120000);
    /** @type {Choice[]} */
    const choices = runs.map((run) => [
      run.id,
      format.joined(run.id, run.sample, run.specimen_name || run.test_name, run.state),
    ]);
    if (!choices.length) return toast("Every run in the service's folder is part of a test already.");
    const parts = [field("FileRun.run", "Run", { choices, wide: true }), WHY];
    change(
      {
        title: "File a run",
        detail: "These runs are part of no test. A run's folder is not changed.",
        yes: "File it",
        parts,
      },
      "runs",
    );
  }

  async function uploadCurves() {
    askAs(session, await uploadQuestion(session.name), async (values, signed) => {
      await saveOptions(values);
      const keys = { version: present().version, options: uploadOptions(values) };
      return showing(upload("POST", signed(`${path}/curves`, keys), values.file));
    });
  }

  function uploadRun() {
    const question = {
      title: "Upload a run",
      detail: "From another PC. Zip the run's whole folder there, once its test has ended.",
      yes: "Upload",
      parts: [
        field("file", "Zip of the run's folder", { kind: "file", accept: ".zip", required: true, wide: true }),
        field("Versioned.why", "Why it belongs here", { hint: "only if it names another sample", wide: true }),
      ],
    };
    askAs(session, question, ({ file, why }, signed) =>
      showing(upload("POST", signed(`${path}/run-folder`, { version: present().version, why }), file)),
    );
  }

  function check() {
    const seen = present();
    const detail = "You approve the result as it stands on this page. Your name goes on the certificate.";
    change({ title: "Check this test", detail, yes: "It is checked" }, "check", () => ({
      ...unchangedSince(seen),
      digest: seen.digest,
    }));
  }

  function issue() {
    const seen = present();
    const { result, certificates } = seen;
    const parts = [
      ...(result?.results.verdict === "doubtful"
        ? [field("Issue.despite_doubt", "Why it can be issued, though doubtful", { wide: true, required: true })]
        : []),
      ...(certificates.length
        ? [field("Issue.why", `What revision ${certificates.length + 1} corrects`, { wide: true, required: true })]
        : []),
    ];
    const detail =
      "It is kept exactly as issued, and can only be replaced or withdrawn. You are named as authorizing it.";
    change({ title: "Issue the certificate", detail, yes: "Issue it", parts }, "issue", (values) => ({
      ...values,
      ...unchangedSince(seen),
    }));
  }

  return {
    amend: amendments,
    start: () => void start().catch(showError),
    fileRun: () => void fileRun().catch(showError),
    uploadRun,
    uploadCurves: () => void uploadCurves().catch(showError),
    cancel: () => change(...cancelOrRestore("test", "this test", Boolean(present().cancelled))),
    /** @param {Certificate} certificate */
    withdraw: ({ number, revision }) =>
      change(
        {
          title: `Withdraw ${number}, revision ${revision}?`,
          detail:
            "This cannot be undone. It is kept, marked as withdrawn, and the test becomes a draft. Tell the client.",
          yes: "Withdraw it",
          parts: [NEEDED_WHY],
        },
        `certificates/${revision}/withdraw`,
      ),
    check,
    issue,
    enter() {
      const { tested_by } = present();
      const tester = tested_by
        ? `It was tested by ${tested_by}.`
        : "Nobody is named as its tester. To name one, amend the test.";
      change({ title: "Enter this test", detail: `${tester} It then waits to be checked.`, yes: "Enter it" }, "enter");
    },
    sendBack: () =>
      change(
        {
          title: "Send it back",
          detail: "It becomes a draft again. A certificate stays until it is replaced.",
          yes: "Send it back",
          parts: [NEEDED_WHY],
        },
        "send-back",
      ),
    /** @param {SourceView} source */
    remove: (source) =>
      change(
        {
          title: `Take out ${source.name}?`,
          detail: "It is not deleted, and a run can be filed again.",
          yes: "Take it out",
          parts: [NEEDED_WHY],
        },
        `sources/${source.id}/remove`,
      ),
  };
}
