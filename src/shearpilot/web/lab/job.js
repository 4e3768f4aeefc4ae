// One job: its samples with their tests, and its files for the client.

import { get, post, put, remove } from "../api.js";
import { button, element, fill, find, goAfter, link, markup, showItems, tableRow } from "../dom.js";
import { downloadLink } from "../downloads.js";
import * as format from "../format.js";
import { number, text } from "../forms/parts.js";
import { loader } from "../loading.js";
import { complain } from "../wording.js";
import { JOB_PARTS } from "./jobs.js";
import { addLabHeading, askAs, stateBadge, summaryOf, WHY, withChanges } from "./shared.js";

/** @import { Added, JobView, LabSample, ListedTest, Session } from "#api" */
/** @import { Part, Values } from "../forms/form.js" */

const FILES = { "job.ags": "AGS4", "job.xlsx": "Excel", "certificates.zip": "Certificates" };
const SAMPLE_PARTS = [
  text("location", "Borehole or pit", { required: true }),
  number("top_m", "Depth to its top", "m"),
  text("reference", "Sample number"),
  text("type", "Sample type", { hint: "such as U or B" }),
  text("id", "Sample identifier"),
  text("condition", "Condition as received"),
  text("description", "Soil description", { wide: true }),
  text("sampled_on", "Sampled on", { type: "date" }),
  text("received_on", "Received on", { type: "date" }),
];

/** @type {(id: string) => import("../app.js").View} */
export function jobView(id) {
  const root = markup`
    <section class="stack page">
      <div class="row"><span class="downloads"></span></div>
      <p class="panel empty" data-text="empty" hidden></p>
      <div class="panel scrolls" tabindex="0" role="region" aria-label="Samples" hidden>
        <table><thead><tr><th>Sample</th><th>About</th><th>Shear tests</th><td></td></tr></thead><tbody></tbody></table>
      </div>
    </section>`;
  addLabHeading(root, "Job", "jobs");
  /** @type {JobView | undefined} */
  let view;

  /** @type {(session: Session, title: string, path: string, parts: Part[], present: () => { version: number, details: Values } | undefined) => void} */
  function edit(session, title, path, parts, present) {
    const before = present()?.details ?? {};
    const detail = "The earlier values are kept. A test that was checked must be checked again.";
    askAs(
      session,
      { title, detail, yes: "Save", parts: [...parts, WHY], values: before },
      async ({ why, ...after }, signed) => {
        const { version, details = {} } = present() ?? {};
        await put(signed(path), { version, why, details: withChanges(details, before, after) }).finally(reload);
      },
    );
  }

  /** @param {Session} session */
  function addSample(session) {
    const question = {
      title: "Add a sample",
      detail: "A client knows it by its location, depth, number and type.",
      yes: "Add sample",
      parts: SAMPLE_PARTS,
    };
    askAs(session, question, (details, signed) => post(signed(`lab/jobs/${id}/samples`), details).then(reload));
  }

  /** @type {(session: Session, sample: LabSample, tests: ListedTest[]) => HTMLElement} */
  function sampleRow(session, sample, tests) {
    const name = format.sampleName(sample.details);
    const editSample = () =>
      edit(session, name, `lab/samples/${sample.id}`, SAMPLE_PARTS, () =>
        view?.samples.find((one) => one.id === sample.id),
      );
    const deleteSample = () =>
      askAs(session, { title: `Delete ${name}?`, detail: "It has no test.", yes: "Delete it" }, (_, signed) =>
        remove(signed(`lab/samples/${sample.id}`)).then(reload),
      );
    async function addTest() {
      const /** @type {Added} */ test = await post(`lab/samples/${sample.id}/tests`);
      return `tests/${test.id}`;
    }
    const buttons = [
      button("New test", () => goAfter(addTest).catch(complain), { ariaLabel: `New test of ${name}` }),
      button("Edit", editSample, { ariaLabel: `Edit ${name}` }),
      ...(tests.length ? [] : [button("×", deleteSample, { ariaLabel: `Delete ${name}`, className: "remove" })]),
    ];
    const links = tests.map((test) =>
      element(
        "p",
        {},
        link(`Test ${test.id}`, `#/tests/${test.id}`),
        " ",
        stateBadge(test.state),
        " ",
        summaryOf(test),
      ),
    );
    const { description, scheduled } = sample.details;
    return tableRow([
      name,
      element("span", { className: "muted" }, format.joined(description, scheduled && `Scheduled: ${scheduled}`)),
      element("div", { className: "stack" }, ...links),
      element("span", { className: "buttons" }, ...(session.may_operate ? buttons : [])),
    ]);
  }

  const { reload, refresh } = loader(root, async (session) => {
    view = /** @type {JobView} */ (await get(`lab/jobs/${id}`, 30000));
    const { job, samples, tests } = view;
    const { number, name, client, standard } = job.details;
    fill(root, {
      title: `Job ${number}`,
      about: format.joined(name, client, standard),
      empty: !samples.length && "The job has no sample yet.",
    });
    const buttons = [
      button("Add a sample", () => addSample(session), { className: "primary" }),
      button("Edit the job", () => edit(session, `Job ${number}`, `lab/jobs/${id}`, JOB_PARTS, () => view?.job)),
    ];
    showItems(find(root, ".commands"), session.may_operate ? buttons : [], (made) => made);
    showItems(find(root, ".downloads"), tests.length ? Object.entries(FILES) : [], ([file, label]) =>
      downloadLink(label, `lab/jobs/${id}/files/${file}`, `${number}-${file}`),
    );
    find(root, ".scrolls").hidden = !samples.length;
    const rows = samples.map((sample) => ({ sample, own: tests.filter((test) => test.sample === sample.id) }));
    showItems(find(root, "tbody"), rows, ({ sample, own }) => sampleRow(session, sample, own));
  });
  return { root, refresh };
}
