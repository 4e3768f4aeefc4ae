// Requests to the service. The page uses no route that the API does not describe.

import { toast } from "./dom.js";
import { ROLE_NAMES } from "./format.js";
import { units } from "./units.js";

/** @import { BenchView, SignInNeeded } from "#api" */
/** @typedef {{ key?: string | null, message: string, code?: string | null }} Problem The page's own have no code. */

export const API = "api/v1";
export const STOP_PATIENCE_MS = 4000;
export const NO_ANSWER = "no_answer";

export class RequestError extends Error {
  /** @type {Partial<SignInNeeded>} All that the service answered */
  body = {};

  /**
   * @param {number} status 0 if there was no answer
   * @param {string} message
   * @param {Problem[]} [problems]
   */
  constructor(status, message, problems) {
    super(message);
    this.status = status;
    this.problems = problems?.length ? problems : [{ key: null, message }];
  }

  /** @param {unknown} error */
  static of(error) {
    if (error instanceof RequestError) return error;
    console.error(error);
    return new RequestError(0, `The page failed: ${error}`);
  }
}

/** @param {Problem} problem Away from its field, it must say what it is about. */
export function problemText({ key, message, code }) {
  if (key && Object.hasOwn(ROLE_NAMES, key)) return `${ROLE_NAMES[key]}: ${message}`;
  return key && code?.startsWith("value_") ? `${key}: ${message}` : message;
}

/** @param {unknown} error */
export const reasonOf = (error) => RequestError.of(error).problems.map(problemText).join("\n");

/** @param {unknown} error */
export const showError = (error) => toast(reasonOf(error));

/**
 * For `catch`: passes an error on, with a form's keys in place of the request's.
 * @type {(renamed: (key: string) => string) => (error: unknown) => never}
 */
export const withKeys = (renamed) => (error) => {
  const { status, message, problems } = RequestError.of(error);
  const rekeyed = problems.map((problem) => ({ ...problem, key: problem.key && renamed(problem.key) }));
  throw new RequestError(status, message, rekeyed);
};

/** @type {(path: string, options: RequestInit, patienceMs: number) => Promise<Response>} */
export async function request(path, options, patienceMs) {
  // The service words every message for the page, in these units. The page shows it as it comes.
  const headers = { ...options.headers, "Shearpilot-Audience": "page", "Shearpilot-Units": units };
  let response;
  try {
    response = await fetch(`${API}/${path}`, { ...options, headers, signal: AbortSignal.timeout(patienceMs) });
  } catch {
    const error = new RequestError(0, "The service did not answer. If the motor must stop, use the rig's own switch.");
    throw Object.assign(error, { body: { code: NO_ANSWER } });
  }
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  const message = answer.detail ?? `The service answered ${response.status}.`;
  throw Object.assign(new RequestError(response.status, message, answer.problems), { body: answer });
}

/** @type {<Answer>(path: string, patienceMs?: number) => Promise<Answer>} */
export const get = async (path, patienceMs = 4000) => (await request(path, {}, patienceMs)).json();

/** @type {(method: string) => <Answer>(path: string, body?: object, patienceMs?: number) => Promise<Answer>} */
const sender =
  (method) =>
  async (path, body = {}, patienceMs = 60000) => {
    const options = { method, headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await request(path, options, patienceMs);
    return response.status === 204 ? undefined : response.json();
  };
export const post = sender("POST");
export const put = sender("PUT");
/** @param {string} path */
export const remove = (path) => request(path, { method: "DELETE" }, 30000);

/** @type {<Answer>(method: string, path: string, file: Blob) => Promise<Answer>} */
export const upload = async (method, path, file) => (await request(path, { method, body: file }, 600000)).json();

/** @type {(path: string, keys: Record<string, unknown>) => string} Those that are empty are left out. */
export function withQuery(path, keys) {
  const given = Object.entries(keys).filter(([, value]) => value != null && value !== "");
  return given.length ? `${path}?${new URLSearchParams(given.map(([key, value]) => [key, String(value)]))}` : path;
}

/** @param {string} name */
export const rigPath = (name) => `rigs/${encodeURIComponent(name)}`;
/** @param {string} id */
export const runPath = (id) => `runs/${encodeURIComponent(id)}`;

/** @type {(name: string, action: string, keys?: object, patienceMs?: number) => Promise<BenchView>} */
export const useBench = (name, action, keys, patienceMs) =>
  post(`${rigPath(name)}/bench`, { action, ...keys }, patienceMs);
