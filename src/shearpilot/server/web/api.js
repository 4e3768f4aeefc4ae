export const API = "api/v1";

export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

async function request(path, options, patienceMs) {
  let response;
  try {
    response = await fetch(`${API}/${path}`, { ...options, signal: AbortSignal.timeout(patienceMs) });
  } catch {
    throw new Refusal(0, "The service did not answer. If the motor must stop, use the rig's own switch.");
  }
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  throw new Refusal(response.status, answer.detail ?? `The service answered ${response.status}.`);
}

export const get = async (path, patienceMs = 4000) => (await request(path, {}, patienceMs)).json();

export async function post(path, body = {}, patienceMs = 60000) {
  const options = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  return (await request(path, options, patienceMs)).json();
}

export const rigPath = (name) => `rigs/${encodeURIComponent(name)}`;
export const runPath = (id) => `runs/${encodeURIComponent(id)}`;
