// Numbers in the units that this browser has chosen. The API uses SI.
// The table comes from messages/units.py, and the rounding is that of messages/numbers.py.

import { UNITS } from "./generated.js";

/** @import { ShownUnit } from "./generated.js" */
/** @typedef {number | null | undefined} Amount */

export const NONE = "–";
const [SMALLEST_WITHOUT_EXPONENT, LARGEST_WITHOUT_EXPONENT] = [1e-7, 1e15];

export let units = localStorage.getItem("units") === "us" ? "us" : "si";

/** @param {string} chosen */
export function chooseUnits(chosen) {
  units = chosen;
  localStorage.setItem("units", chosen);
}

/**
 * A unit that the table lacks, such as that of a lab's own sensor, is shown as it is.
 * @type {(unit?: string) => ShownUnit}
 */
export function shownUnit(unit = "") {
  const table = UNITS[units] ?? {};
  return (Object.hasOwn(table, unit) && table[unit]) || { symbol: unit, size: 1, decimals: null };
}

/**
 * Twelve figures hide the error of the division, which could put a half on the wrong side.
 * @type {(value: number, unit?: string) => number}
 */
export const toShown = (value, unit) => Number((value / shownUnit(unit).size).toPrecision(12));
/** @type {(value: number, unit?: string) => number} */
export const fromShown = (value, unit) => Number((value * shownUnit(unit).size).toPrecision(12));

/** @type {Map<string, Intl.NumberFormat>} They are slow to make. */
const formats = new Map();

/**
 * A half goes up, in the decimal form: 49.05 is 49.1, though its float is just below.
 * @type {(value: number, digits: Intl.NumberFormatOptions) => string}
 */
function round(value, digits) {
  const key = JSON.stringify(digits);
  const format =
    formats.get(key) ?? new Intl.NumberFormat("en", { ...digits, roundingMode: "halfExpand", useGrouping: false });
  formats.set(key, format);
  const text = format.format(/** @type {Intl.StringNumericLiteral} */ (String(value)));
  return Number(text) === 0 ? text.replace("-", "") : text;
}

/** @type {(value: number, figures?: number) => string} Without trailing zeros. */
export function short(value, figures = 6) {
  const text = round(value, { maximumSignificantDigits: figures });
  const size = Math.abs(value);
  if (value && (size < SMALLEST_WITHOUT_EXPONENT || size >= LARGEST_WITHOUT_EXPONENT))
    return Number(text).toExponential();
  return text;
}

/** @type {(value: number, unit: string, moreDigits?: number) => string} With the table's decimals, and no symbol. */
export function bareFigure(value, unit, moreDigits = 0) {
  const [shown, { decimals }] = [toShown(value, unit), shownUnit(unit)];
  if (decimals === null) {
    const figures = 3 + moreDigits;
    return round(shown, { minimumSignificantDigits: figures, maximumSignificantDigits: figures });
  }
  return round(shown, { minimumFractionDigits: decimals + moreDigits, maximumFractionDigits: decimals + moreDigits });
}

/** @type {(number: string, unit: string) => string} */
function withSymbol(number, unit) {
  const { symbol } = shownUnit(unit);
  return ["", "°"].includes(symbol) ? `${number}${symbol}` : `${number}\u00a0${symbol}`;
}

/** @type {(value: Amount, unit: string, moreDigits?: number) => string} A measured value, with the table's decimals. */
export const figure = (value, unit, moreDigits) =>
  value == null ? NONE : withSymbol(bareFigure(value, unit, moreDigits), unit);

/** @type {(value: Amount, unit: string, figures?: number) => string} A setting, or a value of unknown size. */
export const rounded = (value, unit, figures = 4) =>
  value == null ? NONE : withSymbol(short(toShown(value, unit), figures), unit);

/** @param {Amount} value */
export const kpa = (value) => figure(value, "kPa");
/** @param {Amount} value */
export const mm = (value) => figure(value, "mm");

/** @type {(label: string, unit?: string) => string} */
export const withUnit = (label, unit) => (unit ? `${label}, ${shownUnit(unit).symbol}` : label);
