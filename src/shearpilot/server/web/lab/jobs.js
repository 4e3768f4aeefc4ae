// The lab's jobs: finding one, typing one in, and reading one from a client's file.

import { get, post, upload, withQuery } from "../api.js";
import { button, element, fill, find, markup, showItems, tableRow, toast } from "../dom.js";
import { file, text } from "../forms/parts.js";
import { addLabHeading, askAs, loader } from "./shared.js";

/** @import { ImportedJob, Job, Session } from "#api" */

export const PAGE = 50;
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
      <p class="panel empty" data-text="empty" hidden></p>
      <div class="panel scrolls" hidden>
        <table><thead><tr><th>Job</th><th>Project</th><th>Client</th></tr></thead><tbody></tbody></table>
      </div>
      <div><button type="button" id="more" hidden>Show more</button></div>
    </section>`;
  addLabHeading(root, "Jobs", "jobs");
  const search = find(root, "input", HTMLInputElement);
  /** @type {Job[]} */
  let earlier = [];

  const { reload, refresh } = loader(root, async (session) => {
    const starts_with = search.value;
    const /** @type {Job[]} */ page = await get(withQuery("lab/jobs", { starts_with, skip: earlier.length }), 30000);
    if (starts_with !== search.value) return;
    const jobs = [...earlier, ...page];
    showItems(find(root, ".commands"), session.may_operate ? [newJob, importJob] : [], (make) => make(session));
    showItems(find(root, "tbody"), jobs, ({ id, details }) =>
      tableRow([
        element("a", { href: `#/jobs/${id}`, className: "link" }, details.number),
        details.name,
        details.client,
      ]),
    );
    find(root, ".scrolls").hidden = !jobs.length;
    fill(root, {
      empty:
        !jobs.length &&
        (starts_with ? "No job's number starts so." : "There is no job yet. Type one in, or read a client's AGS file."),
    });
    const more = () => {
      earlier = jobs;
      reload();
    };
    Object.assign(find(root, "#more"), { hidden: page.length < PAGE, onclick: more });
  });
  search.oninput = () => {
    earlier = [];
    reload();
  };
  return { root, refresh };
}

/** @param {Session} session */
function newJob(session) {
  const question = { title: "New job", detail: "Its samples come next.", yes: "Add job", parts: JOB_PARTS };
  const add = () =>
    askAs(session, question, async (details, signed) => {
      const /** @type {Job} */ job = await post(signed("lab/jobs"), details);
      location.hash = `#/jobs/${job.id}`;
    });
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
  return button("Read an AGS file", () =>
    askAs(session, question, async ({ file }, signed) => {
      const /** @type {ImportedJob} */ read = await upload(
          "POST",
          signed("lab/jobs/import", { name: file.name }),
          file,
        );
      toast(
        `New samples: ${read.added_samples}. Known already: ${read.known_samples}. Scheduled shear tests: ${read.added_tests}.`,
      );
      location.hash = `#/jobs/${read.job.id}`;
    }),
  );
}
