// The types of generated.js, which service/http/page.py makes from the unit table and the models.

export interface ShownUnit {
  symbol: string;
  /** In the API's unit */
  size: number;
  /** With null, it has three significant figures. */
  decimals: number | null;
}

export interface Schema {
  $ref?: string;
  anyOf?: Schema[];
  type?: string;
  format?: string;
  unit?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  minimum?: number;
  exclusiveMinimum?: number;
  maximum?: number;
  items?: Schema;
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, Schema>;
  required?: string[];
}

/** By the name of the system, and then by the API's unit */
export const UNITS: Record<string, Record<string, ShownUnit>>;
/** By the API's unit: the symbols that may be typed after a number, with their sizes */
export const TYPED_UNITS: Record<string, Record<string, number>>;
/** By the name of the model */
export const SCHEMAS: Record<string, Schema>;
/** What forms start with, where a model has no default */
export const USUAL: { box_mm: number; jog_rate_mm_per_min: number; trial_move_mm: number };
export const MIN_PASSWORD_LENGTH: number;
