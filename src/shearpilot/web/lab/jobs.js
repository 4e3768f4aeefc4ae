// The lab's jobs: the list, a new or imported job, and one job with its samples and files.

import { get, post, put, remove, showError, upload, withQuery } from "../api.js";
import { button, element, fill, find, goAfter, link, markup, showItems, tableRow, toast } from "../dom.js";
import { downloadLink } from "../downloads.js";
import * as format from "../format.js";
import { field } from "../forms/fields.js";
import { loader, pagedList } from "../loading.js";
import { addLabHeading, askAs, stateBadge, summaryOf, WHY, withChanges } from "./shared.js";

/** @import { Added, ImportedJob, Job, JobView, LabSample, ListedTest, Session } from "#api" */
/** @import { Part, Values } from "../forms/form.js" */

const JOB_PARTS = [
  field("JobDetails.number", "Job number"),
  field("JobDetails.name", "Project", { wide: true }),
  field("JobDetails.client", "Client", { wide: true }),
  field("JobDetails.standard", "Method or standard", { wide: true }),
];

/** @returns {import("../app.js").View} */
export function jobsView() {
  const root = markup`
    <section class="stack page">
      <input type="search" placeholder="The start of a job's number" aria-label="Find a job">
      <div class="panel scrolls" hidden>
        <table><thead><tr><th>Job</th><th>Project</th><th>Client</th></tr></thead><tbody></tbody></table>
      </div>
    </section>`;
  addLabHeading(root, "Jobs", "jobs");
  const search = find(root, "input", HTMLInputElement);
  const { reload, refresh } = loader(root, (session) => {
    const starts_with = search.value;
    showItems(find(root, ".commands"), session.may_operate ? [newJob, importJob] : [], (make) => make(session));
    return list.show(
      (skip) => get(withQuery("lab/jobs", { starts_with, skip }), 30000),
      starts_with ? "No job's number starts so." : "There is no job yet. Type one in, or read a client's AGS file.",
    );
  });
  const list = pagedList(find(root, ".scrolls"), jobRow, reload);
  search.oninput = list.restart;
  return { root, refresh };
}

/** @param {Job} job */
const jobRow = ({ id, details }) => tableRow([link(details.number, `#/jobs/${id}`), details.name, details.client]);

/** @param {Session} session */
function newJob(session) {
  const question = { title: "New job", detail: "Its samples come next.", yes: "Add job", parts: JOB_PARTS };
  const add = () =>
    askAs(session, question, (details, signed) =>
      goAfter(async () => {
        const /** @type {Job} */ job = await post(signed("lab/jobs"), details);
        return `jobs/${job.id}`;
      }),
    );
  return button("New job", add, { className: "primary" });
}

/** @param {Session} session */
function importJob(session) {
  const question = {
    title: "Read a client's AGS file",
    detail: "It gives the job, its samples and their schedule. A later file of the job only adds what is new.",
    yes: "Read it",
    parts: [field("file", "AGS file", { kind: "file", accept: ".ags,.txt", required: true, wide: true })],
  };
  /** @type {(path: string, file: File) => Promise<string>} */
  async function read(path, file) {
    const /** @type {ImportedJob} */ imported = await upload("POST", path, file);
    const { job, added_samples, known_samples, added_tests } = imported;
    toast(`New samples: ${added_samples}. Known already: ${known_samples}. Scheduled shear tests: ${added_tests}.`);
    return `jobs/${job.id}`;
  }
  return button("Read an AGS file", () =>
    askAs(session, question, ({ file }, signed) =>
      goAfter(() => read(signed("lab/jobs/import", { name: file.name }), file)),
    ),
  );
}

const FILES = { "job.ags": "AGS4", "job.xlsx": "Excel", "certificates.zip": "Certificates" };
const SAMPLE_PARTS = [
  field("SampleDetails.location", "Borehole or pit"),
  field("SampleDetails.top_m", "Depth to its top"),
  field("SampleDetails.reference", "Sample number"),
  field("SampleDetails.type", "Sample type", { hint: "such as U or B" }),
  field("SampleDetails.id", "Sample identifier"),
  field("SampleDetails.condition", "Condition as received"),
  field("SampleDetails.description", "Soil description", { wide: true }),
  field("SampleDetails.sampled_on", "Sampled on"),
  field("SampleDetails.received_on", "Received on"),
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
      button("New test", () => goAfter(addTest).catch(showError), { ariaLabel: `New test of ${name}` }),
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
