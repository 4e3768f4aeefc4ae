// The lab's jobs: the list, a new or imported job, and one job with its samples and files.

import { get, post, put, showError, upload, withQuery } from "../api.js";
import { button, element, fill, find, goAfter, link, markup, showItems, tableRow, toast } from "../dom.js";
import { downloadLink } from "../downloads.js";
import * as format from "../format.js";
import { field } from "../forms/fields.js";
import { SCHEMAS } from "../generated.js";
import { loader, pagedList } from "../loading.js";
import { addLabHeading, askAs, cancelOrRestore, stateBadge, summaryOf, takenBack, WHY, withChanges } from "./shared.js";
import { addTestList, SEARCH_HINT } from "./tests.js";

/** @import { Added, ImportedJob, Job, JobView, LabSample, ListedTest, Session } from "#api" */
/** @import { Part, Values } from "../forms/form.js" */

const NOTES_SHOWN = 5;
const JOB_PARTS = [
  field("JobDetails.number", "Job number"),
  field("JobDetails.name", "Project", { wide: true }),
  field("JobDetails.client", "Client", { wide: true }),
  field("JobDetails.standard", "Method or standard", { wide: true }),
  field("JobDetails.language", "Language of its documents", {
    labels: { en: "English", de: "German", es: "Spanish", pt: "Portuguese", zh: "Chinese" },
  }),
  field("JobDetails.ags_version", "AGS4 version"),
];

/** @returns {import("../app.js").View} */
export function jobsView() {
  const root = markup`
    <section class="stack page">
      <input type="search" maxlength="200" aria-label="Find a job or a test">
      <div class="panel scrolls" tabindex="0" role="region" aria-label="Jobs" hidden>
        <table><thead><tr><th>Job</th><th>Project</th><th>Client</th></tr></thead><tbody></tbody></table>
      </div>
    </section>`;
  addLabHeading(root, "Jobs", "jobs");
  const search = find(root, "input", HTMLInputElement);
  search.placeholder = SEARCH_HINT;
  const { reload, refresh } = loader(root, (session) => {
    const text = search.value.trim();
    const found = (/** @type {string} */ path) => (/** @type {number} */ skip) =>
      get(withQuery(path, { text, skip }), 30000);
    showItems(find(root, ".commands"), session.may_operate ? [newJob, importJob] : [], (make) => make(session));
    return Promise.all([
      jobs.show(
        found("lab/jobs"),
        text ? "No job matches." : "There is no job yet. Type one in, or read a client's AGS file.",
      ),
      tests.show(text ? found("lab/tests") : () => [], false),
    ]);
  });
  const jobs = pagedList(find(root, ".scrolls"), jobRow, reload);
  const tests = addTestList(root, reload);
  search.oninput = jobs.restart;
  return { root, refresh };
}

/** @param {Job} job */
function jobRow({ id, details, cancelled }) {
  const number = element(
    "span",
    {},
    link(details.number, `#/jobs/${id}`),
    " ",
    cancelled ? stateBadge("cancelled") : "",
  );
  return tableRow([number, details.name, details.client]);
}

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
    const { job, added_samples, known_samples, added_tests, notes } = imported;
    const counts = `New samples: ${added_samples}. Known already: ${known_samples}. Scheduled shear tests: ${added_tests}.`;
    const more = notes.length > NOTES_SHOWN ? [`And ${notes.length - NOTES_SHOWN} more such notes.`] : [];
    toast([counts, ...notes.slice(0, NOTES_SHOWN), ...more].join("\n"));
    return `jobs/${job.id}`;
  }
  return button("Read an AGS file", () =>
    askAs(session, question, ({ file }, signed) =>
      goAfter(() => read(signed("lab/jobs/import", { name: file.name }), file)),
    ),
  );
}

/** @type {[string, string][]} */
const SAMPLE_TYPES = Object.entries(Object(SCHEMAS.SampleDetails?.properties?.type).meanings);
const FILES = { "job.ags": "AGS4", "job.xlsx": "Excel", "certificates.zip": "Certificates" };
const SAMPLE_PARTS = [
  field("SampleDetails.location", "Borehole or pit"),
  field("SampleDetails.top_m", "Depth to its top"),
  field("SampleDetails.reference", "Sample number"),
  field("SampleDetails.type", "Sample type", { hint: "such as U or B", offers: SAMPLE_TYPES }),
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
      <p class="notice" data-tone="warn" data-text="cancelled" hidden></p>
      <div class="row"><span class="downloads"></span></div>
      <p class="panel empty" data-text="empty" hidden></p>
      <ul class="panel samples" aria-label="Samples" hidden></ul>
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

  /** @type {(session: Session, kind: "job" | "sample", name: string, record: Job | LabSample) => void} */
  function cancel(session, kind, name, { id, version, cancelled }) {
    const [question, leaf] = cancelOrRestore(kind, name, Boolean(cancelled));
    askAs(session, question, ({ why }, signed) =>
      post(signed(`lab/${kind}s/${id}/${leaf}`), { version, why }).finally(reload),
    );
  }

  /** @type {(session: Session, sample: LabSample) => HTMLElement[]} */
  function buttonsOf(session, sample) {
    const name = format.sampleName(sample.details);
    /** @type {(words: string, act: () => unknown, label?: string) => HTMLElement} */
    const offer = (words, act, label = words) => button(words, act, { ariaLabel: `${label} ${name}` });
    const present = () => view?.samples.find((one) => one.id === sample.id);
    async function addTest() {
      const /** @type {Added} */ test = await post(`lab/samples/${sample.id}/tests`);
      return `tests/${test.id}`;
    }
    if (sample.cancelled) return [offer("Restore", () => cancel(session, "sample", name, sample))];
    return [
      offer("New test", () => goAfter(addTest).catch(showError), "New test of"),
      offer("Edit", () => edit(session, name, `lab/samples/${sample.id}`, SAMPLE_PARTS, present)),
      offer("Cancel", () => cancel(session, "sample", name, sample)),
    ];
  }

  const { reload, refresh } = loader(root, async (session) => {
    view = /** @type {JobView} */ (await get(`lab/jobs/${id}`, 30000));
    const { job, samples, tests } = view;
    const { number, name, client, standard } = job.details;
    fill(root, {
      title: `Job ${number}`,
      about: format.joined(name, client, standard),
      cancelled: takenBack("Cancelled", job.cancelled),
      empty: !samples.length && "The job has no sample yet.",
    });
    const cancelJob = () => cancel(session, "job", `job ${number}`, job);
    const buttons = job.cancelled
      ? [button("Restore the job", cancelJob)]
      : [
          button("Add a sample", () => addSample(session), { className: "primary" }),
          button("Edit the job", () => edit(session, `Job ${number}`, `lab/jobs/${id}`, JOB_PARTS, () => view?.job)),
          button("Cancel the job", cancelJob),
        ];
    find(root, ".commands").replaceChildren(...(session.may_operate ? buttons : []));
    showItems(find(root, ".downloads"), tests.length ? Object.entries(FILES) : [], ([file, label]) =>
      downloadLink(label, `lab/jobs/${id}/files/${file}`, `${number}-${file}`),
    );
    find(root, ".samples").hidden = !samples.length;
    const mayChange = session.may_operate && !job.cancelled;
    const rows = samples.map((sample) => ({
      sample,
      mayChange,
      own: tests.filter((test) => test.sample === sample.id),
    }));
    showItems(find(root, ".samples"), rows, ({ sample, own }) =>
      sampleItem(sample, own, mayChange ? buttonsOf(session, sample) : []),
    );
  });
  return { root, refresh };
}

/** @type {(sample: LabSample, tests: ListedTest[], buttons: HTMLElement[]) => HTMLElement} */
function sampleItem({ details, cancelled }, tests, buttons) {
  const { description, scheduled } = details;
  const about = format.joined(takenBack("Cancelled", cancelled), description, scheduled && `Scheduled: ${scheduled}`);
  const links = tests.map((test) =>
    element("p", {}, link(`Test ${test.id}`, `#/tests/${test.id}`), " ", stateBadge(test.state), " ", summaryOf(test)),
  );
  return element(
    "li",
    { className: cancelled ? "is-cancelled" : "" },
    element("div", {}, element("h2", {}, format.sampleName(details)), element("p", { className: "muted" }, about)),
    element("div", { className: "stack" }, ...links),
    element("div", { className: "buttons" }, ...buttons),
  );
}
