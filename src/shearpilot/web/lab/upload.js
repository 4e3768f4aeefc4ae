// The question that uploads a file of curves, with its preview and the options saved for such files.

import { get, post, Refusal, remove, withKeys } from "../api.js";
import { button, find } from "../dom.js";
import * as format from "../format.js";
import { choice, file, fold, number, numbers, remark, text, tick } from "../forms/parts.js";
import { complain } from "../wording.js";
import { Preview } from "./upload-preview.js";

/** @import { NamedOptions } from "#api" */
/** @import { Part, Place, Values } from "../forms/form.js" */
/** @import { Choice } from "../forms/parts.js" */

const SAVED = "lab/import-options";
const FROM_FILE = { hint: "as in the file" };
const AS_FOUND = { hint: "As found" };
const LENGTHS = ["mm", "cm", "m", "µm", "in", "0.01mm"];
const LOADS = ["kPa", "MPa", "N", "kN", "kgf", "kgf/cm2", "lbf", "psi", "psf", "tsf"];
const UNITS = { displacement: [...LENGTHS, "%"], shear: LOADS, vertical: LENGTHS, normal: LOADS };
const ENCODINGS = ["utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1254", "gb18030", "shift_jis"];

/** @type {string | undefined} So that an upload that was refused can be sent again. */
let savedHere;

/** @type {(words: string[]) => Choice[]} */
const offered = (words) => words.map((word) => [word, word]);

/**
 * The form's values in three: the options that hold for every export of a machine, those of this test, and the rest.
 * @param {Values} values
 */
function apart({ file, by, saved, save_as, side_by_side, normal_stress, failure_limit, ...ofMachine }) {
  return { ofMachine, ofTest: { normal_stress, failure_limit }, rest: { file, by, saved, save_as, side_by_side } };
}

/** @param {Values} values */
export function uploadOptions(values) {
  const { ofMachine, ofTest } = apart(values);
  return JSON.stringify({ ...ofMachine, ...ofTest, name: values.file.name });
}

/** @type {Part} A form that is built anew keeps its file, so its control must show that too. */
function keptFile(place) {
  const root = /** @type {HTMLElement} */ (file("File of curves", "", { required: true })(place));
  const kept = new DataTransfer();
  if (place.value.file) kept.items.add(place.value.file);
  find(root, "input", HTMLInputElement).files = kept.files;
  return root;
}

/** @param {NamedOptions[]} saved */
function savedOptions(saved) {
  /** @type {(table: Place, name?: string) => void} */
  function write({ form }, name) {
    const { ofTest, rest } = apart(form.values);
    const chosen = saved.find((one) => one.name === name);
    if (chosen?.problem) complain(new Refusal(422, chosen.problem));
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
    return button("Delete the saved options", () => forget().catch(complain), { hidden: !name, className: "wide" });
  }
  const names = () => offered(saved.map(({ name }) => name));
  const options = { hint: "None", wide: true, write, when: () => saved.length };
  return { chooser: choice("saved", "Saved options", names, options), deleteButton };
}

export async function uploadQuestion() {
  const /** @type {NamedOptions[]} */ saved = await get(SAVED, 30000);
  savedHere = undefined;
  const [preview, { chooser, deleteButton }] = [new Preview(uploadOptions), savedOptions(saved)];
  /** @type {(name: string) => Part} */
  const column = (name) => (table) => {
    const [key, label] = [`${name}_column`, `${format.capital(name)} column`];
    if (table.value.side_by_side) return text(key, label, { hint: "as 2,4,6" })(table);
    const /** @type {Choice[]} */ none = ["displacement", "shear"].includes(name) ? [] : [["none", "None"]];
    return choice(key, label, () => [...preview.columns, ...none], AS_FOUND)(table);
  };
  const sideBySide = tick("side_by_side", "Type the columns, for curves side by side", {
    wide: true,
    write: ({ form }, side_by_side) => form.replace({ ...form.values, side_by_side }),
  });
  const parts = [
    keptFile,
    chooser,
    preview.part,
    numbers("normal_stress", "Normal stress of each curve", "kPa", { hint: "as 50; 100; 200" }),
    number("failure_limit", "Failure limit", "mm", { hint: "the whole curve" }),
    number("box_size", "Box's side or diameter", "mm", FROM_FILE),
    choice(
      "box_shape",
      "Box shape",
      Object.entries({ square: "Square", circular: "Round", rectangular: "Rectangular" }),
      {
        hint: "As in the file",
      },
    ),
    number("box_width", "Box's width", "mm", { when: (table) => table.value.box_shape === "rectangular" }),
    fold(
      "Columns and units",
      ...Object.entries(UNITS).flatMap(([name, units]) => [
        column(name),
        text(`${name}_unit`, `${format.capital(name)} unit`, { ...FROM_FILE, offers: offered(units) }),
      ]),
      column("stage"),
      choice(
        "vertical_positive",
        "A rising gauge means",
        Object.entries({ compression: "Compression", dilation: "Dilation" }),
        { hint: "As in the file" },
      ),
      sideBySide,
    ),
    fold(
      "Sheet and format",
      choice("sheet", "Sheet", () => offered(preview.sheets), { hint: "All" }),
      text("encoding", "Encoding", { hint: "as found", offers: offered(ENCODINGS) }),
      choice(
        "separator",
        "Separator",
        Object.entries({ ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Space" }),
        AS_FOUND,
      ),
      choice("decimal_mark", "Decimal mark", Object.entries({ ".": "Point", ",": "Comma" }), AS_FOUND),
    ),
    fold(
      "Save these options",
      remark("All but the normal stresses and the failure limit, for this machine's next file."),
      text("save_as", "Save as", { hint: "such as the machine's name", wide: true }),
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
