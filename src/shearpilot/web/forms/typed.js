// Numbers and tables as people type and paste them.

import { fromShown, shownUnit, toShown } from "../units.js";

export class Unreadable extends Error {}

const NUMBER = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i;
const MAYBE_THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

/**
 * In the API's unit. A comma is a decimal mark, unless it could as well mark thousands.
 * @type {(typed: string, unit?: string) => number}
 */
export function readNumber(typed, unit = "") {
  const text = typed.trim().replace("−", "-");
  const value = Number(text.replace(",", "."));
  if (!NUMBER.test(text) || !Number.isFinite(value)) throw new Unreadable("Type a number alone, such as 2.5 or 2,5.");
  if (MAYBE_THOUSANDS.test(text)) throw new Unreadable(`Is that ${text.replace(",", "")} or ${value}? Type it so.`);
  return fromShown(value, unit);
}

/** @type {(value: number, unit?: string) => string} */
export function writeNumber(value, unit = "") {
  const isConverted = shownUnit(unit)[1] !== 1 || Number(value.toPrecision(9)) !== value;
  return String(isConverted ? Number(toShown(value, unit).toPrecision(6)) : value);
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
 * Rows of minutes and a value. A heading is passed over only if it names both units.
 * @type {(typed: string, unit: string) => number[][]}
 */
export function readTable(typed, unit) {
  const [name] = shownUnit(unit);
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
