// Every rig at a glance.

import { offerActions } from "../actions.js";
import { get, rigPath } from "../api.js";
import { fill, find, findAll, markup } from "../dom.js";
import * as format from "../format.js";
import { figure, kpa, mm, NONE } from "../units.js";

/** @import { BackupStatus, RigView, Session } from "#api" */

/** @param {number} count So that all the rigs fit a wall screen. */
function sizeOf(count) {
  if (count <= 3) return "few";
  if (count <= 6) return "";
  return count <= 15 ? "many" : "many crowded";
}
/** @param {RigView} rig */
const keyOf = (rig) => JSON.stringify([rig.pc, rig.name]);
let hasOfferedSetUp = false;
const BACKUPS_EVERY_MS = 10000;
/** @type {Partial<Record<BackupStatus["state"], string>>} */
const BACKUP_HEADLINES = { none_yet: "The first backup is being made.", failed: "The last backup has failed." };

const newCard = () => markup`
  <article class="card panel">
    <div class="row"><h2><a data-text="name"></a></h2><span class="pill" data-text="state"></span></div>
    <p class="notice verdict" data-text="verdict"></p>
    <p class="muted clip" data-text="test"></p>
    <svg class="outline live" viewBox="0 0 100 40" preserveAspectRatio="none" aria-hidden="true"><polygon/><polyline/></svg>
    <p class="muted extent" data-text="extent"></p>
    <p class="empty" data-text="empty"></p>
    <dl class="figures live">
      <div><dt data-text="firstLabel"></dt><dd data-text="first"></dd></div>
      <div><dt data-text="secondLabel"></dt><dd data-text="second"></dd></div>
      <div><dt data-text="thirdLabel"></dt><dd data-text="third"></dd></div>
    </dl>
    <progress class="live" aria-label="Progress through this phase"></progress>
    <p class="muted hours" data-text="hours"></p>
    <p class="notice" data-text="notice"></p>
    <p class="notice" data-tone="warn" data-text="broker"></p>
    <div class="row foot">
      <span class="muted" data-text="doing"></span>
      <span class="buttons">
        <button type="button" data-do="resume" class="primary">Resume</button>
        <a data-do="start" class="button">New test</a>
        <button type="button" data-do="emergency_stop" class="stop small">Stop</button>
      </span>
    </div>
  </article>`;

/** @returns {import("../app.js").View} */
export function overview() {
  const root = markup`
    <section>
      <div class="heading">
        <h1>Rigs</h1>
        <div class="row"><p data-text="summary"></p><a class="button" href="#/setup" hidden>Add a rig</a></div>
      </div>
      <p class="panel empty" data-text="none" hidden></p>
      <div class="cards"></div>
      <p class="notice" id="backups" data-text="backups" role="status"></p>
    </section>`;
  const list = find(root, ".cards");
  /** @type {Map<string, HTMLElement>} */
  let cards = new Map();

  let backupsDueAt = 0;

  async function showBackups() {
    backupsDueAt = performance.now() + BACKUPS_EVERY_MS;
    const /** @type {BackupStatus} */ { state, problems } = await get("backups");
    const lines = [BACKUP_HEADLINES[state], ...problems].filter(Boolean);
    fill(root, { backups: lines.join("\n") });
    find(root, "#backups").dataset.tone = state === "failed" || state === "overdue" ? "bad" : "warn";
  }

  /** @param {Session} session */
  async function refresh(session) {
    const /** @type {RigView[]} */ rigs = await get("rigs");
    if (!rigs.length && session.may_set_up_rigs && !hasOfferedSetUp && root.isConnected) location.hash = "#/setup";
    hasOfferedSetUp = true;
    const shown = new Map(rigs.map((rig) => [keyOf(rig), showCard(cards.get(keyOf(rig)) ?? newCard(), rig, session)]));
    if (String([...shown.keys()]) !== String([...cards.keys()])) list.replaceChildren(...shown.values());
    cards = shown;
    list.className = `cards ${sizeOf(rigs.length)}`;
    const states = rigs.map((rig) => format.stateOf(rig).toLowerCase());
    const counts = [...new Set(states)].map((state) => `${states.filter((s) => s === state).length} ${state}`);
    fill(root, { summary: format.joined(...counts), none: !rigs.length && "No rig has been set up yet." });
    find(root, ".heading a").hidden = !session.may_set_up_rigs;
    if (performance.now() > backupsDueAt) await showBackups();
    return rigs;
  }
  return { root, refresh };
}

/** @type {(card: HTMLElement, rig: RigView, session: Session) => HTMLElement} */
function showCard(card, rig, session) {
  card.dataset.tone = format.toneOf(rig);
  card.classList.toggle("stale", format.isStale(rig));
  const leaf = rig.state === "idle" && !rig.follows_a_log ? "/bench" : "";
  if (!rig.read_only) find(card, "h2 a", HTMLAnchorElement).href = `#/${rigPath(rig.name)}${leaf}`;
  const stage = format.isLive(rig) && `Stage ${rig.stage} of ${rig.stage_count}, ${format.phaseOf(rig)}`;
  fill(card, {
    name: rig.name,
    state: format.stateOf(rig),
    test: format.testOf(rig),
    empty: rig.state === "idle" && !rig.condition && "No test is running",
    verdict: format.verdictOf(rig) || doubtsOf(rig),
    hours: format.joined(format.finishOf(rig), format.nextManualStepOf(rig)),
    notice: format.noticeOf(rig),
    broker: rig.broker_problems.join("\n"),
    doing: format.joined(stage, rig.read_only && "Read-only") || "\u00a0",
    ...figures(rig),
  });
  for (const part of findAll(card, ".live")) part.toggleAttribute("hidden", rig.stage == null);
  find(card, "progress", HTMLProgressElement).value = format.progressOf(rig);
  find(card, ".figures > :nth-child(2)").classList.toggle("predicted", !format.hasEnded(rig));
  find(card, ".verdict").dataset.tone = format.tone(rig.verdict ?? "doubtful");
  drawOutline(card, rig.outline);
  offerActions(card, rig, session.may_operate);
  return card;
}

/** @param {RigView} rig */
const doubtsOf = (rig) =>
  format.joined(
    ...Object.entries(rig.stage_verdicts).map(
      ([stage, verdict]) => verdict !== "sound" && `Stage ${stage} is ${verdict}`,
    ),
  );

/** @param {RigView} rig */
function figures(rig) {
  if (format.hasEnded(rig))
    return {
      firstLabel: "Cohesion c′",
      first: kpa(rig.envelope?.cohesion_kpa),
      secondLabel: "Friction φ′",
      second: figure(rig.envelope?.friction_angle_deg, "°"),
      thirdLabel: "From peaks",
      third: rig.envelope?.basis ?? NONE,
    };
  return {
    firstLabel: "Shear stress",
    first: kpa(rig.sample?.shear_stress_kpa),
    secondLabel: "Predicted peak",
    second: kpa(rig.estimate?.peak_shear_stress_kpa),
    thirdLabel: rig.follows_a_log ? "Stop at" : "Remaining",
    third: rig.follows_a_log ? mm(rig.planned_stop_mm) : format.realTime(rig, rig.test_remaining_s),
  };
}

/** @type {(card: HTMLElement, outline: RigView["outline"]) => void} */
function drawOutline(card, outline) {
  /** @type {(axis: 0 | 1, size: number) => number} */
  const scale = (axis, size) => size / Math.max(1e-9, ...outline.map((point) => point[axis]));
  const [across, up] = [scale(0, 100), scale(1, 38)];
  const extent = `Latest curve: ${mm(100 / across)} across, ${kpa(38 / up)} high`;
  fill(card, { extent: outline.length > 1 && extent });
  const points = outline.map(([x, y]) => `${Math.max(0, x) * across},${40 - Math.max(0, y) * up}`).join(" ");
  find(card, "polyline", SVGElement).setAttribute("points", points);
  find(card, "polygon", SVGElement).setAttribute("points", points && `0,40 ${points} 100,40`);
}
