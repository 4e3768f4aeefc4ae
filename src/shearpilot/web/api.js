// Requests to the service. The page uses no route that the API does not describe.

import { toast } from "./dom.js";
import { ROLE_NAMES } from "./format.js";
import { units } from "./units.js";

/** @import { BenchView, SignInNeeded } from "#api" */
/** @typedef {{ key?: string | null, message: string, code?: string | null }} Problem The page's own have no code. */

export const API = "api/v1";
export const STOP_TIMEOUT_MS = 4000;
export const NO_ANSWER = "no_answer";
export const STOPS = ["pause", "abort", "emergency_stop", "stop"];
const ON_A_TIMER = ["watch", "keep_jogging"];
const CHANGES_NOTHING = /\/(check|preview)(\?|$)/;
const DOUBLE_CLICK_MS = 500;
const RETRY_WITHIN_MS = 15 * 60 * 1000;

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

/** @type {(path: string, options: RequestInit, timeoutMs: number) => Promise<Response>} */
export async function request(path, options, timeoutMs) {
  // The service words every message for the page, in these units. The page shows it as it comes.
  const headers = { ...options.headers, "Shearpilot-Audience": "page", "Shearpilot-Units": units };
  let response;
  try {
    response = await fetch(`${API}/${path}`, { ...options, headers, signal: AbortSignal.timeout(timeoutMs) });
  } catch {
    const error = new RequestError(0, "The service did not answer. If the motor must stop, use the rig's own switch.");
    throw Object.assign(error, { body: { code: NO_ANSWER } });
  }
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  const message = answer.detail ?? `The service answered ${response.status}.`;
  throw Object.assign(new RequestError(response.status, message, answer.problems), { body: answer });
}

/** @type {<Answer>(path: string, timeoutMs?: number) => Promise<Answer>} */
export const get = async (path, timeoutMs = 4000) => (await request(path, {}, timeoutMs)).json();

/** @type {Map<string, { method: string, body: unknown, key: string, repeatsUntil: number }>} By path */
const latestChanges = new Map();
addEventListener("hashchange", () => latestChanges.clear());

/**
 * The service carries out a key once. The same change keeps its key until it is answered, and for a double click more.
 * @type {(method: string, path: string, body: string | Blob | undefined, timeoutMs: number, action?: string) => Promise<any>}
 */
async function change(method, path, body, timeoutMs, action = "") {
  const /** @type {Record<string, string>} */ headers = {};
  if (typeof body === "string") headers["Content-Type"] = "application/json";
  const isStop = path === "stop" || STOPS.includes(action);
  if (isStop) latestChanges.clear(); // What is asked for after a stop is a new request.
  let latest = latestChanges.get(path);
  if (latest?.method !== method || latest.body !== body || latest.repeatsUntil < performance.now())
    latest = { method, body, key: crypto.getRandomValues(new Uint32Array(4)).join("-"), repeatsUntil: 0 };
  latest.repeatsUntil = performance.now() + timeoutMs + RETRY_WITHIN_MS;
  if (!isStop && !ON_A_TIMER.includes(action) && !CHANGES_NOTHING.test(path)) {
    latestChanges.set(path, latest);
    headers["Idempotency-Key"] = latest.key;
  }
  const response = await request(path, { method, headers, body }, timeoutMs);
  const answer = response.status === 204 ? undefined : await response.json();
  latest.repeatsUntil = performance.now() + DOUBLE_CLICK_MS;
  return answer;
}
// Once something has been typed or chosen, the same request again is no double click.
addEventListener("input", () => {
  for (const [path, { repeatsUntil }] of latestChanges)
    if (repeatsUntil <= performance.now() + DOUBLE_CLICK_MS) latestChanges.delete(path);
});

/** @type {(method: string) => <Answer>(path: string, body?: Record<string, any>, timeoutMs?: number) => Promise<Answer>} */
const sender =
  (method) =>
  (path, body = {}, timeoutMs = 60000) =>
    change(method, path, JSON.stringify(body), timeoutMs, (body.command ?? body).action);
export const post = sender("POST");
export const put = sender("PUT");
/** @param {string} path */
export const remove = (path) => change("DELETE", path, undefined, 30000);

/** @type {<Answer>(method: string, path: string, file: Blob) => Promise<Answer>} */
export const upload = (method, path, file) => change(method, path, file, 600000);

/** @type {(path: string, keys: Record<string, unknown>) => string} Those that are empty are left out. */
export function withQuery(path, keys) {
  const given = Object.entries(keys).filter(([, value]) => value != null && value !== "");
  return given.length ? `${path}?${new URLSearchParams(given.map(([key, value]) => [key, String(value)]))}` : path;
}

/** @param {string} name */
export const rigPath = (name) => `rigs/${encodeURIComponent(name)}`;
/** @param {string} id */
export const runPath = (id) => `runs/${encodeURIComponent(id)}`;

/** @type {(name: string, action: string, keys?: object, timeoutMs?: number) => Promise<BenchView>} */
export const useBench = (name, action, keys, timeoutMs) =>
  post(`${rigPath(name)}/bench`, { action, ...keys }, timeoutMs);
