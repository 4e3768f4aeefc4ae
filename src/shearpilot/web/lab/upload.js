// The question that uploads a file of curves, with its preview and the options saved for such files.

import { get, post, RequestError, remove, showError, withKeys } from "../api.js";
import { button } from "../dom.js";
import * as format from "../format.js";
import { field } from "../forms/fields.js";
import { fold, remark } from "../forms/layout.js";
import { Preview } from "./upload-preview.js";

/** @import { NamedOptions } from "#api" */
/** @import { Part, Place, Values } from "../forms/form.js" */
/** @import { Choice } from "../forms/fields.js" */

const SAVED = "lab/import-options";
const FROM_FILE = { hint: "as in the file" };
const AS_FOUND = { hint: "As found" };
// Suggestions only: the service reads many more units and encodings.
const LENGTHS = ["mm", "cm", "m", "µm", "in", "0.01mm"];
const LOADS = ["kPa", "MPa", "N", "kN", "kgf", "kgf/cm2", "lbf", "psi", "psf", "tsf"];
const UNITS = { displacement: [...LENGTHS, "%"], shear: LOADS, vertical: LENGTHS, normal: LOADS };
const SEPARATORS = Object.entries({ ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Space" });
const ENCODINGS = ["utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1254", "gb18030", "shift_jis"];

/** @type {string | undefined} So that an upload that failed can be sent again. */
let savedHere;

/** @type {(words: string[]) => Choice[]} */
const offered = (words) => words.map((word) => [word, word]);

/**
 * The form's values in three: the options that hold for every export of a machine, those of this test, and the rest.
 * @param {Values} values
 */
function apart({ file, by, saved, save_as, side_by_side, none_stopped, ...options }) {
  const { normal_stress, failure_limit, stopped_early, one_specimen, tester, ...ofMachine } = options;
  const ofTest = { normal_stress, failure_limit, stopped_early, one_specimen, tester };
  return { ofMachine, ofTest, rest: { file, by, saved, save_as, side_by_side, none_stopped } };
}

/** @param {Values} values */
export function uploadOptions(values) {
  const { ofMachine, ofTest } = apart(values);
  const stopped_early = values.none_stopped ? [] : ofTest.stopped_early;
  return JSON.stringify({ ...ofMachine, ...ofTest, stopped_early, name: values.file.name });
}

/** @param {NamedOptions[]} saved */
function savedOptions(saved) {
  /** @type {(table: Place, name?: string) => void} */
  function write({ form }, name) {
    const { ofTest, rest } = apart(form.values);
    const chosen = saved.find((one) => one.name === name);
    if (chosen?.problem) showError(new RequestError(422, chosen.problem));
    form.replace({ ...chosen?.options, ...ofTest, ...rest, saved: name });
  }
  /** @type {Part} */
  function deleteButton(table) {
    const name = table.value.saved;
    const forget = async () => {
      await remove(`${SAVED}/${encodeURIComponent(name)}`);
      saved.splice(0, saved.length, ...saved.filter((one) => one.name !== name));
      table.form.replace({ ...table.value, saved: undefined, save_as: name }); // so that it can be saved again
    };
    return button("Delete the saved options", () => forget().catch(showError), { hidden: !name, className: "wide" });
  }
  const names = () => offered(saved.map(({ name }) => name));
  const options = { hint: "None", wide: true, write, when: () => saved.length };
  return { chooser: field("saved", "Saved options", { ...options, choices: names }), deleteButton };
}

/** @param {string | null | undefined} uploader Is named as the tester, unless another is */
export async function uploadQuestion(uploader) {
  const /** @type {NamedOptions[]} */ saved = await get(SAVED, 30000);
  savedHere = undefined;
  const [preview, { chooser, deleteButton }] = [new Preview(uploadOptions), savedOptions(saved)];
  /** @type {(name: string) => Part} */
  const column = (name) => (table) => {
    const [key, label] = [`UploadOptions.${name}_column`, `${format.inWords(name)} column`];
    if (table.value.side_by_side) return field(key, label, { hint: "as 2,4,6" })(table);
    const /** @type {Choice[]} */ none = ["displacement", "shear"].includes(name) ? [] : [["none", "None"]];
    return field(key, label, { ...AS_FOUND, choices: () => [...preview.columns, ...none] })(table);
  };
  const sideBySide = field("side_by_side", "Type the columns, for curves side by side", {
    kind: "boolean",
    wide: true,
    write: ({ form }, side_by_side) => form.replace({ ...form.values, side_by_side }),
  });
  const parts = [
    field("file", "File of curves", { kind: "file", required: true, wide: true }),
    chooser,
    field("UploadOptions.tester", "Tested by", { hint: uploader || "you", wide: true }),
    preview.part,
    field("UploadOptions.normal_stress", "Normal stress of each curve", { hint: "as 50; 100; 200" }),
    field("UploadOptions.stopped_early", "Curves stopped early", {
      hint: "as found, or 1; 2",
      when: (table) => !table.value.none_stopped,
    }),
    field("none_stopped", "No curve was stopped early", { kind: "boolean" }),
    field("UploadOptions.one_specimen", "Specimens", {
      ...AS_FOUND,
      choices: [
        [true, "One, in stages"],
        [false, "One for each curve"],
      ],
    }),
    field("UploadOptions.failure_limit", "Failure limit", { hint: "the whole curve" }),
    field("UploadOptions.box_size", "Box's side or diameter", FROM_FILE),
    field("UploadOptions.box_shape", "Box shape", {
      labels: { circular: "Round", round: null },
      hint: "As in the file",
    }),
    field("UploadOptions.box_width", "Box's width", { when: (table) => table.value.box_shape === "rectangular" }),
    fold(
      "Columns and units",
      ...Object.entries(UNITS).flatMap(([name, units]) => [
        column(name),
        field(`UploadOptions.${name}_unit`, `${format.inWords(name)} unit`, { ...FROM_FILE, offers: offered(units) }),
      ]),
      column("stage"),
      field("UploadOptions.vertical_positive", "A rising gauge means", { hint: "As in the file" }),
      sideBySide,
    ),
    fold(
      "Sheet and format",
      field("UploadOptions.sheet", "Sheet", { choices: () => offered(preview.sheets), hint: "All" }),
      field("UploadOptions.encoding", "Encoding", { hint: "as found", offers: offered(ENCODINGS) }),
      field("UploadOptions.separator", "Separator", { ...AS_FOUND, choices: SEPARATORS }),
      field("UploadOptions.decimal_mark", "Decimal mark", { ...AS_FOUND, labels: { ".": "Point", ",": "Comma" } }),
    ),
    fold(
      "Save these options",
      remark("The box, columns, units and format, for this machine's next file."),
      field("save_as", "Save as", { hint: "such as the machine's name", wide: true }),
      deleteButton,
    ),
  ];
  return {
    title: "Upload curves",
    detail: "From another frame. Give only what the file does not say.",
    yes: "Upload",
    parts,
  };
}

/**
 * Before the upload, which cannot be sent twice. Options are replaced only from a form that started from them.
 * @param {Values} values
 */
export async function saveOptions(values) {
  const { save_as: name, saved } = values;
  if (!name) return;
  const replace = [saved, savedHere].some((own) => own?.toLowerCase() === name.toLowerCase());
  await post(SAVED, { name, options: apart(values).ofMachine, replace }).catch(
    withKeys((key) => (key === "name" ? "save_as" : key.replace(/^options\./, ""))),
  );
  savedHere = name;
}
