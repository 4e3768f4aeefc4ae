// Chooses the view, keeps it fresh, and owns the Stop button.
// It polls: a browser opens only six connections to a host, and streams in six windows would block Stop.

import { command } from "./actions.js";
import { get, post } from "./api.js";
import { fill, fromTemplate, toast } from "./dom.js";
import { duration, toneOf } from "./format.js";
import { overview } from "./overview.js";
import { rigView } from "./rig.js";
import { runsView } from "./runs.js";
import { startView } from "./start.js";

const PERIOD_MS = 500;
const LOST_AFTER_MS = 5000;
const main = document.querySelector("main");
const stop = document.getElementById("stop");

let view; // { root, rig?, refresh?(session) }; refresh gives the rigs that it fetched, if it did
let session; // the service's name and version, and whether this browser may operate
let rigs = [];
let heardAt = performance.now();
let timer;

function route() {
  const [section, name, leaf] = location.hash.slice(2).split("/").map(decodeURIComponent);
  document.getElementById("to-rigs").ariaCurrent = section !== "runs";
  document.getElementById("to-runs").ariaCurrent = section === "runs";
  if (section === "runs") show(runsView());
  else if (section === "rigs" && name) show(leaf === "new" ? startView(name) : rigView(name));
  else show(overview());
  refresh();
}

function show(next) {
  view?.close?.();
  view = next;
  document.getElementById("question").close();
  main.replaceChildren(view.root);
  stop.textContent = view.rig ? "Stop" : "Stop all";
}

async function refresh() {
  clearTimeout(timer);
  const refreshed = view;
  try {
    session ??= await get("session");
    const fetched = (await refreshed.refresh?.(session)) ?? (await get("rigs"));
    if (refreshed !== view) return;
    rigs = fetched;
    heardAt = performance.now();
    stop.disabled = !session.may_operate;
    document.title = `${rigs.some((rig) => ["bad", "warn"].includes(toneOf(rig))) ? "⚠ " : ""}${view.rig ?? session.pc} · shearpilot`;
  } catch (refusal) {
    if (refreshed !== view) return;
    session = undefined;
    if (refusal.status === 401) return show(signIn());
    if (refusal.status === 404) location.hash = "#/";
    else if (refusal.status === undefined) console.error(refusal);
  }
  clearTimeout(timer);
  timer = setTimeout(refresh, document.hidden ? 4 * PERIOD_MS : PERIOD_MS);
}

function signIn() {
  const root = fromTemplate("sign-in");
  root.onsubmit = (event) => {
    event.preventDefault();
    post("session", { token: root.token.value }).then(route, (refusal) => fill(root, { problem: refusal.message }));
  };
  return { root, signingIn: true };
}

function showLink() {
  if (view.signingIn) heardAt = performance.now();
  const silentMs = performance.now() - heardAt;
  const lost = silentMs > LOST_AFTER_MS;
  const banner = document.getElementById("lost");
  document.body.classList.toggle("lost", lost);
  banner.hidden = !lost;
  banner.textContent = lost ? `No answer from the service for ${duration(silentMs / 1000)}. What you see is old.` : "";
  const rights = session?.may_operate ? "" : ", view only";
  document.getElementById("link").textContent = lost ? "No connection" : session ? `${session.pc}${rights}` : "";
}

stop.onclick = () => {
  const stoppable = rigs.filter((rig) => rig.actions.includes("emergency_stop"));
  if (!view.rig && !stoppable.length) toast("This page knows of no running test to stop.");
  for (const rig of view.rig ? [{ name: view.rig }] : stoppable) command(rig, "emergency_stop");
};
addEventListener("hashchange", route);
document.addEventListener("visibilitychange", () => view.signingIn || refresh());
setInterval(showLink, PERIOD_MS);
route();
