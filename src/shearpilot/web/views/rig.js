// One rig's test: its figures, plots and events.

import { get, rigPath, runPath } from "../api.js";
import { badge, element, fill, find, findAll, link, markup, showItems } from "../dom.js";
import { downloadLinks } from "../downloads.js";
import * as format from "../format.js";
import { roleName } from "../format.js";
import { draw } from "../plots/draw.js";
import { plotPanels } from "../plots/panels.js";
import { envelopePlot, stageColour } from "../plots/shear.js";
import { figure, kpa, mm, rounded } from "../units.js";
import { addHeading } from "./heading.js";

/** @import { LiveView, RigView, RunDetails, Session, StageView } from "#api" */

const STATE_REASONS = ["verdict_ended_early", "verdict_not_finished"]; // The notice gives these already.

/** @type {(name: string) => import("../app.js").View} */
export function rigView(name) {
  const root = markup`
    <section class="rig" hidden>
      <p class="notice" data-tone="done" role="status" data-text="byHand"></p>
      <p class="notice" role="status" data-text="notice"></p>
      <p class="notice" data-tone="warn" role="status" data-text="broker"></p>
      <p class="notice verdict" role="status" data-text="verdict"></p>
      <p class="buttons links" hidden></p>
      <p class="panel empty" data-text="empty"></p>
      <dl class="tiles live">
        <div class="panel">
          <dt data-text="stage"></dt><dd data-text="phase"></dd><dd data-text="normal"></dd>
          <dd><progress aria-label="Progress through this phase"></progress></dd>
        </div>
        <div class="panel"><dt>Shear stress</dt><dd data-text="stress"></dd><dd data-text="displacement"></dd></div>
        <div class="panel predicted while-live"><dt>Predicted peak</dt><dd data-text="peak"></dd><dd data-text="band"></dd></div>
        <div class="panel while-live"><dt>Planned stop</dt><dd data-text="plannedStop"></dd><dd data-text="target"></dd></div>
        <div class="panel while-live timed">
          <dt>Time remaining</dt><dd data-text="remaining"></dd><dd data-text="finish"></dd><dd data-text="needsYou"></dd>
        </div>
        <div class="panel once-ended"><dt>Cohesion c′</dt><dd data-text="cohesion"></dd><dd data-text="cohesionBasis"></dd></div>
        <div class="panel once-ended"><dt>Friction angle φ′</dt><dd data-text="friction"></dd><dd data-text="frictionBasis"></dd></div>
        <div class="panel once-ended timed"><dt>Duration</dt><dd data-text="duration"></dd><dd>On the test's clock</dd></div>
      </dl>
      <p class="muted live" data-text="auxiliary"></p>
      <div class="plots live">
        <figure class="panel" id="envelope">
          <figcaption><h2>Envelope<span class="while-live"> so far</span></h2><strong data-text="envelope"></strong></figcaption>
          <div class="plot"></div>
        </figure>
        <section class="panel" id="events"><h2>Events</h2><ol tabindex="0" aria-label="Events"></ol></section>
      </div>
      <div class="panel row results"><ul class="stages"></ul><span class="downloads"></span></div>
      <p class="muted" data-text="unchecked"></p>
    </section>`;
  const showHeading = addHeading(root, name, "");
  const panels = plotPanels(name);
  find(root, "#envelope").before(panels.upper);
  find(root, "#events").before(panels.lower);
  let linksFor = "";

  /** @param {RigView} rig Once its test has ended, the way on leads to that test in the lab, or to its run. */
  async function showLinks(rig) {
    const run = format.hasEnded(rig) ? (rig.run ?? rig.resumable_run ?? "") : "";
    if (run === linksFor) return;
    linksFor = run;
    const links = find(root, ".links");
    links.hidden = !run;
    if (!run) return;
    links.replaceChildren(link("See the whole run", `#/${runPath(run)}`));
    const /** @type {RunDetails | undefined} */ details = await get(runPath(run), 60000).catch(() => undefined);
    if (details?.lab_test && run === linksFor)
      links.prepend(link(`Go to test ${details.lab_test} in the lab`, `#/tests/${details.lab_test}`));
  }

  /** @param {Session} session */
  async function refresh(session) {
    const /** @type {LiveView} */ live = await get(`${rigPath(name)}/live`);
    const { rig } = live;
    const hasTest = rig.stage != null;
    root.hidden = false;
    root.dataset.tone = format.toneOf(rig);
    root.classList.toggle("of-a-log", rig.follows_a_log);
    root.classList.toggle("stale", format.isStale(rig));
    for (const part of findAll(root, ".live, .results")) part.hidden = !hasTest;
    showHeading(rig, session);
    showLinks(rig);
    fill(root, {
      verdict: verdictWithReasons(live),
      unchecked: rig.unchecked.length > 0 && `Not checked: ${rig.unchecked.join(" ")}`,
      notice: format.noticeOf(rig),
      broker: rig.broker_problems.join("\n"),
      byHand: rig.by_hand_outcome,
      empty:
        !hasTest &&
        (rig.resumable_run ? "Its curves come back once it is resumed." : "No test is running on this rig."),
    });
    find(root, ".verdict").dataset.tone = format.tone(rig.verdict ?? "doubtful");
    if (hasTest) {
      showTest(root, live);
      panels.show(live);
      draw(find(root, "#envelope .plot"), envelopePlot(live));
    }
    return [rig];
  }
  return { root, rig: name, refresh };
}

/**
 * While the test runs, its stages' doubts stand in the verdict's place.
 * @param {LiveView} live
 */
function verdictWithReasons({ rig, stages }) {
  if (rig.verdict) {
    const isInNotice = (/** @type {number} */ index) =>
      rig.reason && STATE_REASONS.includes(rig.verdict_reason_codes[index] ?? "");
    return [format.verdictOf(rig), ...rig.verdict_reasons.filter((_, index) => !isInNotice(index))].join("\n");
  }
  return stages
    .filter((stage) => stage.verdict_reasons.length)
    .map((stage) => `Stage ${stage.stage} is ${stage.verdict}: ${stage.verdict_reasons.join("; ")}.`)
    .join("\n");
}

/** @param {LiveView} live */
function predictionTexts({ rig, stage_end, stages }) {
  const { estimate } = rig;
  const isLive = format.isLive(rig);
  const sheared = stages.find((stage) => stage.stage === rig.stage && stage.basis);
  const peak = estimate ?? (sheared?.basis === "predicted" ? sheared : undefined);
  const interval = peak?.peak_shear_stress_interval_kpa;
  const withNoPeak = sheared ? "This stage's peak was measured" : "Comes once the curve has begun";
  const stopRule = {
    mobilization: `Target mobilization ${figure(rig.target_mobilization, "fraction")}`,
    interval: "Or sooner, once the band is narrow",
    displacement: "As the plan says",
    peak_drop: "Or sooner, once past the peak",
    limit: "The failure limit",
  }[stage_end ?? ""];
  return {
    peak: kpa(peak?.peak_shear_stress_kpa),
    band: peak
      ? format.joined(`at ${mm(peak.peak_displacement_mm)}`, interval && format.bandText(interval))
      : withNoPeak,
    plannedStop: mm(isLive ? (rig.planned_stop_mm ?? sheared?.stop_displacement_mm) : null),
    target: isLive && stopRule,
  };
}

/** @type {(root: HTMLElement, live: LiveView) => void} */
function showTest(root, live) {
  const { rig } = live;
  const { sample, envelope } = rig;
  const isLive = format.isLive(rig);
  const rate = isLive && !rig.holding && rig.rate_mm_per_min && figure(rig.rate_mm_per_min, "mm/min");
  const basis = envelope
    ? { predicted: "With predicted peaks", measured: "From measured peaks" }[envelope.basis]
    : "Needs peaks at two normal stresses";
  const thisPhase = rig.phase_remaining_s != null && `this phase ${format.realTime(rig, rig.phase_remaining_s)}`;
  root.classList.toggle("ended", !isLive);
  fill(root, {
    cohesion: kpa(envelope?.cohesion_kpa),
    cohesionBasis: basis,
    friction: figure(envelope?.friction_angle_deg, "°"),
    frictionBasis: basis,
    duration: format.duration(sample?.time_s),
    stage: `Stage ${rig.stage} of ${rig.stage_count}`,
    phase: format.inWords((isLive && format.phaseOf(rig)) || rig.state),
    normal: format.joined(
      `${isLive ? "Normal" : "Last normal"} stress ${kpa(sample?.normal_stress_kpa)}`,
      isLive && rig.phase === "loading" && `going to ${kpa(rig.target_normal_stress_kpa)}`,
    ),
    stress: kpa(sample?.shear_stress_kpa),
    displacement: format.joined(
      sample?.displacement_mm != null && `at ${mm(sample.displacement_mm)}`,
      rate || (!isLive && "the last reading"),
    ),
    ...predictionTexts(live),
    remaining: format.realTime(rig, rig.test_remaining_s),
    finish: format.joined(format.finishOf(rig), thisPhase),
    auxiliary: format.joined(
      ...Object.entries(live.further_units).map(
        ([name, unit]) => `${roleName(name)} ${rounded(sample?.further?.[name], unit)}`,
      ),
    ),
    needsYou: format.nextManualStepOf(rig),
    envelope: format.envelopeText(envelope),
  });
  find(root, "progress", HTMLProgressElement).value = format.progressOf(rig);
  showItems(find(root, "#events ol"), live.events.toReversed(), (event) =>
    element(
      "li",
      { className: event.level },
      element("time", {}, format.elapsed(event.time_s)),
      element("span", {}, event.message),
    ),
  );
  showItems(find(root, ".stages"), live.stages, stageItem);
  showItems(find(root, ".downloads"), [rig.run ?? ""], (run) =>
    element("span", { className: "buttons" }, ...downloadLinks(run)),
  );
}

/** @param {StageView} stage */
function stageItem(stage) {
  const peak = stage.basis ? `${format.inWords(stage.basis)} peak ${kpa(stage.peak_shear_stress_kpa)}` : "No peak yet";
  const item = element(
    "li",
    {},
    element("b", {}, `Stage ${stage.stage} · ${rounded(stage.normal_stress_kpa, "kPa")}`),
    element("span", { className: stage.basis ?? "muted" }, peak),
  );
  if (stage.verdict) {
    const words = stage.verdict === "invalid" ? "Invalid, left out" : format.verdictName(stage.verdict);
    item.append(" ", badge(words, format.tone(stage.verdict)));
  }
  item.style.setProperty("--stage", stageColour(stage.stage));
  return item;
}
