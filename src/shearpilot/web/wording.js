// The service's messages also serve terminals and files. This puts them in the page's words and units.

import { Refusal } from "./api.js";
import { toast } from "./dom.js";
import { capital, rounded } from "./format.js";
import { units } from "./units.js";

/** @type {Record<string, string>} */
const ROLES = {
  shear_drive: "drive",
  shear_force: "shear load cell",
  normal_force: "normal load cell",
  normal_load: "normal load",
  horizontal_gauge: "horizontal gauge",
  vertical_gauge: "vertical gauge",
};
const ROLE = new RegExp(`(?<![\\w./-])(?:the )?(${Object.keys(ROLES).join("|")})(?!\\w|\\.\\w)`, "g");
const TERMINAL_HINT = / \((?:`shearpilot |--)[^)]*\)/g;
const REVERSED_IN_TABLE = /([Cc])hange reversed in \[(\w+)]/g;
const KEY_IN_FRONT = /^\w+_(mm|n|min): /;
const AMOUNT = /(?<![\w.])([-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?) (mm\/min|kPa\/min|kPa|mm|kg|N)(?![\w/²])/g;

/** @param {string} role */
export const roleName = (role) => capital(ROLES[role] ?? role.replaceAll("_", " "));

/** @param {string} message */
export function inPageWords(message) {
  const words = message
    .replace(TERMINAL_HINT, "")
    .replace(REVERSED_IN_TABLE, (_, c, role) => `${c}hange “${roleName(role)} is reversed” in the set-up`)
    .replace(KEY_IN_FRONT, "")
    .replaceAll("[simulator]", "“This rig is the simulator”")
    .replace(ROLE, (_, role) => `the ${ROLES[role]}`);
  // Added and not replaced, since "from 1 to 5 mm" has a number with no unit of its own.
  return units === "si" ? words : words.replace(AMOUNT, (all, number, unit) => `${all} (${rounded(+number, unit)})`);
}

/** @param {string} message */
export const sentence = (message) => (/^\S*[\d_-]/.test(message) ? String : capital)(inPageWords(message)); // not a name

/** @param {unknown} error */
export const reasonOf = (error) =>
  Refusal.of(error)
    .problems.map(({ key, message }) => sentence(key && key in ROLES ? `${key}: ${message}` : message))
    .join("\n");

/** @param {unknown} error */
export const complain = (error) => toast(reasonOf(error));
