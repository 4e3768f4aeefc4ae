// Chooses the view, keeps it fresh, and owns the Stop button.
// It polls: a browser opens only six connections to a host, and streams in six windows would block Stop.

import { stopRigs } from "./actions.js";
import { get, RequestError, remove, showError } from "./api.js";
import { showCalls, soundTheLoss } from "./calls.js";
import { find, findAll, say, toast } from "./dom.js";
import { duration, isLive, toneOf } from "./format.js";
import { withdraw } from "./forms/dialog.js";
import { jobsView, jobView } from "./lab/jobs.js";
import { settingsView } from "./lab/settings.js";
import { testView } from "./lab/test.js";
import { testsView } from "./lab/tests.js";
import { validationsView } from "./lab/validations.js";
import { chooseUnits, units } from "./units.js";
import { benchView } from "./views/bench.js";
import { calibrateView, calibrationsView } from "./views/calibrations.js";
import { frameCheckView } from "./views/frame-check.js";
import { logSetupView } from "./views/log-setup.js";
import { overview } from "./views/overview.js";
import { rigView } from "./views/rig.js";
import { runsView, runView } from "./views/runs.js";
import { setupView } from "./views/setup.js";
import { signInView } from "./views/sign-in.js";
import { stagesView } from "./views/stages.js";
import { startView } from "./views/start.js";

/** @import { RigView, Session } from "#api" */
/**
 * @typedef {object} View
 * @property {HTMLElement} root
 * @property {string} [rig] The one that Stop stops. Left out, it stops them all.
 * @property {(session: Session) => Promise<RigView[] | undefined>} [refresh] Gives the rigs that it fetched
 * @property {() => void} [close]
 * @property {boolean} [isSigningIn]
 * @property {boolean} [addsALog]
 * @property {boolean} [movesARig] One that is not served yet
 */

const BUSY_PERIOD_MS = 500;
const IDLE_PERIOD_MS = 1000;
const HIDDEN_PERIOD_MS = 2000;
const LOST_AFTER_MS = 5000;
/** @type {Record<string, (name: string, detail: string, purpose: string) => View>} */
const VIEWS_OF_A_RIG = {
  new: startView,
  stages: stagesView,
  bench: benchView,
  calibrations: calibrationsView,
  calibrate: calibrateView,
  frame: frameCheckView,
  setup: setupView,
  log: logSetupView,
};
/** @type {Record<string, (id: string) => View>} */
const VIEWS_OF_THE_LAB = {
  jobs: (id) => (id ? jobView(id) : jobsView()),
  tests: (id) => (id ? testView(id) : testsView("tests")),
  "to-check": () => testsView("to-check"),
  "to-issue": () => testsView("to-issue"),
  validation: validationsView,
  settings: settingsView,
};
const main = find(document, "main");
const stop = find(document, "#stop", HTMLButtonElement);
const unitChoice = find(document, "#units", HTMLSelectElement);

/** @type {View} */
let view = { root: main };
/** @type {Session | undefined} The service's name and version, and whether this browser may operate */
let session;
let answeredAt = performance.now();
let timer = 0;
/** @type {RigView[]} Fetched on every screen only where a log is followed */
let everyRig = [];
/** @type {string | undefined} */
let rigToStop;

function route() {
  const [section, name, leaf = "", detail = "", purpose = ""] = location.hash
    .slice(2)
    .split("/")
    .map(decodeURIComponent);
  const ofTheLab = VIEWS_OF_THE_LAB[section ?? ""];
  const current = ofTheLab ? "lab" : section === "runs" ? "runs" : "rigs";
  for (const link of findAll(document, ".bar nav a")) link.ariaCurrent = String(link.id === `to-${current}`);
  if (ofTheLab) show(ofTheLab(name ?? ""));
  else if (section === "runs") show(name ? runView(name) : runsView());
  else if (section === "setup") show(name === "log" ? logSetupView() : setupView());
  else if (section === "rigs" && name) show((VIEWS_OF_A_RIG[leaf] ?? rigView)(name, detail, purpose));
  else show(overview());
  refresh();
}

/** @param {View} next */
function show(next) {
  view.close?.();
  view = next;
  withdraw();
  main.replaceChildren(view.root);
  labelStop();
}

/** Stop cannot reach a followed frame, so it never seems to. */
function labelStop() {
  const own = everyRig.filter((rig) => !rig.read_only);
  const logs = own.filter((rig) => rig.follows_a_log);
  rigToStop = logs.some((rig) => rig.name === view.rig) ? undefined : view.rig;
  stop.hidden = logs.length > 0 && logs.length === own.length && !view.movesARig;
  stop.textContent = rigToStop ? "Stop" : logs.length || view.addsALog ? "Stop driven" : "Stop all";
}

async function refresh() {
  clearTimeout(timer);
  const refreshed = view;
  let periodMs = IDLE_PERIOD_MS;
  try {
    const /** @type {Session} */ known = session ?? (await get("session"));
    session = known;
    stop.disabled = !known.may_stop;
    offerSignOut(known);
    const shown = await refreshed.refresh?.(known);
    const /** @type {RigView[]} */ rigs = (!known.has_followed_logs && shown) || (await get("rigs"));
    if (refreshed !== view) return;
    known.has_followed_logs ||= rigs.some((rig) => rig.follows_a_log && !rig.read_only);
    everyRig = known.has_followed_logs ? rigs : [];
    labelStop();
    showCalls(everyRig, known);
    answeredAt = performance.now();
    const needsAttention = rigs.some((rig) => ["bad", "warn"].includes(toneOf(rig)));
    document.title = `${needsAttention ? "⚠ " : ""}${view.rig ?? known.pc} · shearpilot`;
    if (rigs.some((rig) => rig.actions.includes("emergency_stop") || isLive(rig))) periodMs = BUSY_PERIOD_MS;
  } catch (error) {
    if (refreshed !== view) return;
    session = undefined;
    const { status, body } = RequestError.of(error);
    stop.disabled = false; // With its rights unknown, the service decides.
    if (status === 401) {
      offerSignOut(undefined);
      return show(signInView(body, route));
    }
    if (status === 404) location.hash = "#/";
  }
  clearTimeout(timer);
  timer = setTimeout(refresh, document.hidden ? HIDDEN_PERIOD_MS : periodMs);
}

/** @param {Session | undefined} known On a phone it is at the foot of the page. */
function offerSignOut(known) {
  for (const offer of findAll(document, "[data-signs-out]")) offer.hidden = !known?.may_sign_out;
  find(document, "footer span").textContent = known?.name ?? "";
}

function showLink() {
  if (view.isSigningIn) answeredAt = performance.now();
  const silentMs = performance.now() - answeredAt;
  const isLost = silentMs > LOST_AFTER_MS;
  const rights = session?.may_operate ? "" : ", view only";
  if (isLost) soundTheLoss();
  document.body.classList.toggle("lost", isLost);
  say(
    find(document, "#lost"),
    isLost && `No answer from the service for ${duration(silentMs / 1000)}. What you see is old.`,
  );
  say(find(document, "#link"), isLost ? "No connection" : session && `${session.name ?? session.pc}${rights}`);
}

stop.onclick = () => {
  stopRigs(rigToStop);
  withdraw();
};
for (const signOut of findAll(document, "#sign-out, footer button"))
  signOut.onclick = () => remove("session").then(() => location.reload(), showError);
unitChoice.value = units;
unitChoice.onchange = () => {
  chooseUnits(unitChoice.value);
  toast("");
  route(); // The view fetches its texts again, in the new units.
};
addEventListener("hashchange", () => {
  session = undefined; // Its rights may have changed.
  route();
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
});
document.addEventListener("visibilitychange", () => view.isSigningIn || refresh());
setInterval(showLink, BUSY_PERIOD_MS);
route();
