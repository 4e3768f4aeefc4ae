// The API speaks SI. This turns its numbers into the units that this browser has chosen, and back.

const INCH_MM = 25.4;
const POUND_FORCE_N = 4.4482216152605;
const PSF_KPA = (1000 * POUND_FORCE_N) / (12 * INCH_MM) ** 2;

/** @typedef {[name: string, size: number, moreDigits: number]} Unit Its size is in the API's unit. */
/** @type {Record<string, Unit>} */
const US = {
  mm: ["in", INCH_MM, 2],
  m: ["ft", 0.3048, 0],
  N: ["lbf", POUND_FORCE_N, 1],
  kg: ["lb", 0.45359237, 0],
  kPa: ["psf", PSF_KPA, -1],
  "mm/min": ["in/min", INCH_MM, 2],
  "kPa/min": ["psf/min", PSF_KPA, -1],
  "kPa/mm": ["psf/in", PSF_KPA / INCH_MM, -2],
  "mm/kN": ["in/kip", INCH_MM / POUND_FORCE_N, 1],
  "Mg/m³": ["pcf", 1 / 62.42796, -1],
  "m²/year": ["ft²/year", 0.3048 ** 2, -1],
};

export let units = localStorage.getItem("units") === "us" ? "us" : "si";

/** @param {string} chosen */
export function chooseUnits(chosen) {
  units = chosen;
  localStorage.setItem("units", chosen);
}

/** @type {(unit: string) => Unit} */
export function shownUnit(unit) {
  if (unit === "share") return ["%", 0.01, 0];
  return (units === "us" && US[unit]) || [unit, 1, 0];
}

/** @type {(value: number, unit: string) => number} */
export const toShown = (value, unit) => value / shownUnit(unit)[1];
/** @type {(value: number, unit: string) => number} */
export const fromShown = (value, unit) => Number((value * shownUnit(unit)[1]).toPrecision(12));
/** @type {(values: readonly (number | null | undefined)[], unit: string) => (number | null)[]} */
export const allShown = (values, unit) => values.map((value) => (value == null ? null : toShown(value, unit)));
/** @type {(label: string, unit?: string) => string} */
export const withUnit = (label, unit) => (unit ? `${label}, ${shownUnit(unit)[0]}` : label);
