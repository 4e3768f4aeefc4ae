// What a laboratory puts on its certificates: its logo, its accreditation mark and its own template.

import { API, upload } from "../api.js";
import { button, fill, find, markup, showItems } from "../dom.js";
import { downloadLink } from "../downloads.js";
import { field } from "../forms/fields.js";
import { askAs } from "./shared.js";

/** @import { Laboratory, Session } from "#api" */

const PICTURES = { logo: "logo", mark: "accreditation mark" };
const UNCHANGED = "Certificates that have been issued do not change.";

/** @param {() => unknown} reload */
export function letterheadPanel(reload) {
  const root = markup`
    <section class="panel stack" id="letterhead">
      <div class="row"><h2>Certificates</h2><span class="buttons" id="example"></span></div>
      <div class="buttons">
        <img class="logo" id="logo" alt="The laboratory's logo" hidden>
        <img class="logo" id="mark" alt="The accreditation mark" hidden>
      </div>
      <div class="buttons" id="pictures"></div>
      <p data-text="template"></p>
      <div class="buttons" id="templates"></div>
    </section>`;
  find(root, "#example").append(downloadLink("Preview", "lab/example-certificate", "example-certificate.pdf"));

  /**
   * With no file, it sends an empty one, which takes the kept file away.
   * @type {(session: Session, name: string, question: Parameters<typeof askAs>[1]) => void}
   */
  const send = (session, name, question) =>
    askAs(session, question, ({ file }, signed) =>
      upload("PUT", signed(`lab/${name}`), file ?? new Blob()).then(reload),
    );

  /** @type {(session: Session, name: string, words: string) => void} */
  const changePicture = (session, name, words) =>
    send(session, name, {
      title: `The ${words}`,
      detail: `With no file, the ${words} is taken away.`,
      yes: "Save",
      parts: [field("file", "PNG or JPEG picture", { kind: "file", accept: "image/png,image/jpeg", wide: true })],
    });

  /** @type {(session: Session, lab: Laboratory) => Record<string, HTMLElement | false>} */
  const templateButtons = (session, lab) => ({
    standard: downloadLink("Download the standard template", "lab/template?standard=true", "certificate.typ"),
    own: lab.has_template && downloadLink("Download your template", "lab/template", "own-certificate.typ"),
    upload:
      session.may_administer &&
      button("Upload a template", () =>
        send(session, "template", {
          title: "Upload a template",
          detail: `It is tried on an example before it is kept. ${UNCHANGED}`,
          yes: "Save",
          parts: [field("file", "Typst file", { kind: "file", accept: ".typ", required: true, wide: true })],
        }),
      ),
    back:
      session.may_administer &&
      lab.has_template &&
      button("Use the standard template", () =>
        send(session, "template", {
          title: "Use the standard template?",
          detail: `Your own is deleted, so download it first if you may need it. ${UNCHANGED}`,
          yes: "Use it",
        }),
      ),
  });

  /** @type {(session: Session, lab: Laboratory) => void} */
  function show(session, lab) {
    for (const [name, isKept] of Object.entries({ logo: lab.has_logo, mark: lab.has_mark }))
      Object.assign(find(root, `#${name}`), { hidden: !isKept }, isKept && { src: `${API}/lab/${name}?${Date.now()}` });
    showItems(find(root, "#pictures"), session.may_administer ? Object.entries(PICTURES) : [], ([name, words]) =>
      button(`Change the ${words}`, () => changePicture(session, name, words)),
    );
    fill(root, { template: `Certificates use ${lab.has_template ? "your own" : "the standard"} template.` });
    const offered = Object.entries(templateButtons(session, lab)).filter(([, control]) => control);
    showItems(find(root, "#templates"), offered, ([, control]) => /** @type {HTMLElement} */ (control));
  }
  return { root, show };
}
