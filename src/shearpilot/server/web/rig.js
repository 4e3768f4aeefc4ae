// One rig: its figures, plots, events and commands.

import { downloadLinks, offerActions } from "./actions.js";
import { get, rigPath } from "./api.js";
import { element, fill, fromTemplate, showItems } from "./dom.js";
import * as format from "./format.js";
import { drawPlots, keysOf, releasePlots, showsSettlement, stageColour } from "./plots.js";

export function rigView(name) {
  const root = fromTemplate("rig");

  async function refresh(session) {
    const live = await get(`${rigPath(name)}/live`);
    const { rig } = live;
    const hasTest = rig.stage != null;
    root.hidden = false;
    root.dataset.tone = format.toneOf(rig);
    root.classList.toggle("stale", format.isStale(rig));
    for (const part of root.querySelectorAll(".live, .results")) part.hidden = !hasTest;
    fill(root, {
      name: rig.name,
      state: format.stateOf(rig),
      test: format.testOf(rig),
      verdict: verdictWithReasons(live),
      unchecked: rig.unchecked.length > 0 && `Not checked: ${rig.unchecked.join(" ")}`,
      notice: format.noticeOf(rig),
      empty: !hasTest && "No test is running on this rig.",
    });
    root.querySelector(".verdict").dataset.tone = format.verdictTone(rig.verdict ?? "doubtful");
    offerActions(root, rig, session.may_operate);
    if (hasTest) showTest(root, live);
    return [rig];
  }
  return { root, rig: name, refresh, close: () => releasePlots(root) };
}

/** While the test runs, its stages' doubts stand in the verdict's place. */
function verdictWithReasons({ rig, stages }) {
  if (rig.verdict) {
    const isNotice = (reason) => rig.reason && reason.startsWith(`The test is ${rig.state}`);
    return [format.verdictOf(rig), ...rig.verdict_reasons.filter((reason) => !isNotice(reason))].join("\n");
  }
  return stages
    .filter((stage) => stage.verdict_reasons.length)
    .map((stage) => `Stage ${stage.stage} is ${stage.verdict}: ${stage.verdict_reasons.join("; ")}.`)
    .join("\n");
}

function showTest(root, live) {
  const { rig } = live;
  const { estimate, sample } = rig;
  const [low, high] = estimate?.peak_shear_stress_interval_kpa ?? [];
  const isLive = format.isLive(rig);
  const rate = isLive && rig.rate_mm_per_min && `${Number(rig.rate_mm_per_min.toPrecision(3))}\u00a0mm/min`;
  const target = `Target mobilization ${Math.round(100 * rig.target_mobilization)} %`;
  const stopRule = {
    mobilization: target,
    peak_drop: "Or sooner, once past the peak",
    limit: "The failure limit",
  }[live.stage_end];
  const basis = { predicted: "With predicted peaks", measured: "From measured peaks" }[rig.envelope?.basis];
  root.classList.toggle("ended", !isLive);
  fill(root, {
    cohesion: format.kpa(rig.envelope?.cohesion_kpa),
    cohesionBasis: basis,
    friction: format.figure(rig.envelope?.friction_angle_deg, 1, "°"),
    frictionBasis: basis,
    duration: format.duration(sample?.time_s),
    stage: `Stage ${rig.stage} of ${rig.stage_count}`,
    phase: format.capital(isLive ? rig.phase : rig.state),
    normal: `Normal stress ${format.kpa(sample?.normal_stress_kpa)}`,
    stress: format.kpa(sample?.shear_stress_kpa),
    displacement: format.joined(sample?.displacement_mm != null && `at ${format.mm(sample.displacement_mm)}`, rate),
    peak: format.kpa(estimate?.peak_shear_stress_kpa),
    band: estimate
      ? `at ${format.mm(estimate.peak_displacement_mm)} · 90\u00a0%\u00a0band ${low.toFixed(0)}–${format.figure(high, 0, "kPa")}`
      : isLive && "Comes once the curve has begun",
    plannedStop: format.mm(isLive ? rig.planned_stop_mm : null),
    target: isLive && stopRule,
    remaining: format.realTime(rig, rig.test_remaining_s),
    phaseRemaining:
      isLive && rig.phase_remaining_s != null && `Roughly; this phase ${format.realTime(rig, rig.phase_remaining_s)}`,
    flags: format.joined(...(estimate?.flags ?? [])),
    envelope: format.envelopeText(rig.envelope),
    verticalTitle: showsSettlement(live) ? "Consolidation" : "Vertical movement",
  });
  root.querySelector("progress").value = rig.state === "completed" ? 1 : (rig.progress ?? 0);
  showItems(root.querySelector("#events ol"), live.events.toReversed(), (event) =>
    element(
      "li",
      { className: event.level },
      element("time", {}, format.elapsed(event.time_s)),
      element("span", {}, event.message),
    ),
  );
  showItems(root.querySelector(".stages"), live.stages, stageItem);
  showItems(root.querySelector(".downloads"), [rig.run], (run) =>
    element("span", { className: "buttons" }, ...downloadLinks(run)),
  );
  showItems(root.querySelector(".keys"), keysOf(live), keyItem);
  drawPlots(root, live);
}

function keyItem({ kind, text, colour }) {
  const item = element("li", { className: kind }, text);
  if (colour) item.style.setProperty("--key", colour);
  return item;
}

function stageItem(stage) {
  const peak = stage.basis
    ? `${format.capital(stage.basis)} peak ${format.kpa(stage.peak_shear_stress_kpa)}`
    : "No peak yet";
  const item = element(
    "li",
    {},
    element("b", {}, `Stage ${stage.stage} · ${stage.normal_stress_kpa} kPa`),
    element("span", { className: { predicted: "predicted", measured: "" }[stage.basis] ?? "muted" }, peak),
  );
  if (stage.verdict) {
    const words = stage.verdict === "invalid" ? "Invalid, left out" : format.capital(stage.verdict);
    const pill = element("span", { className: "badge" }, words);
    pill.dataset.tone = format.verdictTone(stage.verdict);
    item.append(" ", pill);
  }
  item.style.setProperty("--stage", stageColour(stage.stage));
  return item;
}
