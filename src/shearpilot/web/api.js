// Requests to the service. The page uses no route that the API does not describe.

/** @import { Problem, SignInNeeded } from "#api" */

export const API = "api/v1";
export const STOP_PATIENCE_MS = 4000;

export class Refusal extends Error {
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
    if (error instanceof Refusal) return error;
    console.error(error);
    return new Refusal(0, `The page failed: ${error}`);
  }
}

/**
 * For `catch`: passes a refusal on, with a form's keys in place of the request's.
 * @type {(renamed: (key: string) => string) => (error: unknown) => never}
 */
export const withKeys = (renamed) => (error) => {
  const { status, message, problems } = Refusal.of(error);
  const rekeyed = problems.map((problem) => ({ ...problem, key: problem.key && renamed(problem.key) }));
  throw new Refusal(status, message, rekeyed);
};

/** @type {(path: string, options: RequestInit, patienceMs: number) => Promise<Response>} */
export async function request(path, options, patienceMs) {
  let response;
  try {
    response = await fetch(`${API}/${path}`, { ...options, signal: AbortSignal.timeout(patienceMs) });
  } catch {
    throw new Refusal(0, "The service did not answer. If the motor must stop, use the rig's own switch.");
  }
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  const message = answer.detail ?? `The service answered ${response.status}.`;
  throw Object.assign(new Refusal(response.status, message, answer.problems), { body: answer });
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
