// Numbers and tables as people type and paste them.

import { TYPED_UNITS } from "../generated.js";
import { fromShown, short, shownUnit, toShown } from "../units.js";

export class Unreadable extends Error {}

const NUMBER_AND_UNIT = /^([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*([\p{L}%°].*)?$/iu;
const MAYBE_THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

/**
 * In the API's unit. A comma is a decimal mark, unless it could as well mark thousands.
 * With no unit after it, the number is in the unit that is shown.
 * @type {(typed: string, unit?: string, moreUnits?: Record<string, number>) => number}
 */
export function readNumber(typed, unit = "", moreUnits = {}) {
  const [, text = "", symbol] = NUMBER_AND_UNIT.exec(typed.trim().replace("−", "-")) ?? [];
  const value = Number(text.replace(",", "."));
  if (!text || !Number.isFinite(value)) throw new Unreadable("Type a number, such as 2.5 or 2,5.");
  if (MAYBE_THOUSANDS.test(text)) throw new Unreadable(`Is that ${text.replace(",", "")} or ${value}? Type it so.`);
  if (!symbol) return fromShown(value, unit);
  if (!unit) throw new Unreadable("Type the number alone.");
  const sizes = Object.entries({
    ...(Object.hasOwn(TYPED_UNITS, unit) ? TYPED_UNITS[unit] : { [unit]: 1 }),
    ...moreUnits,
  });
  const [, size] = sizes.find(([known]) => known === symbol || known.toLowerCase() === symbol) ?? [];
  if (!size)
    throw new Unreadable(`Type the number alone, or with one of: ${sizes.map(([known]) => known).join(", ")}.`);
  return Number((value * size).toPrecision(12));
}

/** @type {(value: number, unit?: string) => string} */
export function writeNumber(value, unit = "") {
  const isConverted = shownUnit(unit).size !== 1 || Number(value.toPrecision(9)) !== value;
  return isConverted ? short(toShown(value, unit)) : String(value);
}

/** @param {string} line */
const cellsOf = (line) => line.trim().split(/\s*[\t;]\s*|,?\s+/);

/** @type {(typed: string, unit?: string) => number[]} */
export function readNumbers(typed, unit) {
  const cells = cellsOf(typed).filter(Boolean);
  if (cells.length === 1 && /\d,\d/.test(typed) && !typed.includes(";"))
    throw new Unreadable("Is that one number or more? Put ; between numbers, or use a point.");
  return cells.map((cell) => readNumber(cell, unit));
}

/**
 * Rows of minutes and a value. A heading is skipped only if it names both units.
 * @type {(typed: string, unit?: string) => number[][]}
 */
export function readTable(typed, unit) {
  const name = shownUnit(unit).symbol;
  const heading = new RegExp(`^\\D*(\\b|_)min(ute)?s?\\b\\D*(\\b|_)${name}\\b\\D*$`, "i");
  return typed.split("\n").flatMap((line, index) => {
    if (!/[^\s;,]/.test(line) || (index === 0 && heading.test(line))) return [];
    const spaced = cellsOf(line).filter(Boolean);
    const [minutes, value, ...more] = spaced.length > 1 ? spaced : line.split(",");
    try {
      if (!minutes || !value || more.length || !/\d/.test(line))
        throw new Unreadable(`Give two numbers: minutes, then ${name}.`);
      return [[readNumber(minutes), readNumber(value, unit)]];
    } catch (error) {
      throw error instanceof Unreadable ? new Unreadable(`Line ${index + 1}: ${error.message}`) : error;
    }
  });
}
