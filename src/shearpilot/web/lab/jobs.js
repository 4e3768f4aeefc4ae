// The lab's jobs: finding one, typing one in, and reading one from a client's file.

import { get, post, upload, withQuery } from "../api.js";
import { button, find, goAfter, link, markup, showItems, tableRow, toast } from "../dom.js";
import { file, text } from "../forms/parts.js";
import { loader, pagedList } from "../loading.js";
import { addLabHeading, askAs } from "./shared.js";

/** @import { ImportedJob, Job, Session } from "#api" */

export const JOB_PARTS = [
  text("number", "Job number", { required: true }),
  text("name", "Project", { wide: true }),
  text("client", "Client", { wide: true }),
  text("standard", "Method or standard", { wide: true }),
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
    parts: [file("AGS file", ".ags,.txt", { required: true })],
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
