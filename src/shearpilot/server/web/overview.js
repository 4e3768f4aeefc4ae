// Every rig at a glance.

import { offerActions } from "./actions.js";
import { get, rigPath } from "./api.js";
import { fill, fromTemplate } from "./dom.js";
import * as format from "./format.js";

// So that all the rigs fit a wall screen.
const sizeOf = (count) => (count <= 3 ? "few" : count <= 6 ? "" : count <= 15 ? "many" : "many crowded");

export function overview() {
  const root = fromTemplate("overview");
  const list = root.querySelector(".cards");
  const keyOf = (rig) => JSON.stringify([rig.pc, rig.name]);
  let cards = new Map();

  async function refresh(session) {
    const rigs = await get("rigs");
    if (String(rigs.map(keyOf)) !== String([...cards.keys()])) {
      cards = new Map(rigs.map((rig) => [keyOf(rig), cards.get(keyOf(rig)) ?? fromTemplate("card")]));
      list.replaceChildren(...cards.values());
      list.className = `cards ${sizeOf(rigs.length)}`;
    }
    for (const rig of rigs) showCard(cards.get(keyOf(rig)), rig, session);
    const states = rigs.map((rig) => format.stateOf(rig).toLowerCase());
    const counts = [...new Set(states)].map((state) => `${states.filter((s) => s === state).length} ${state}`);
    fill(root, { summary: format.joined(...counts) });
    return rigs;
  }
  return { root, refresh };
}

function showCard(card, rig, session) {
  const hasTest = rig.stage != null;
  const notice = format.noticeOf(rig);
  card.dataset.tone = format.toneOf(rig);
  card.classList.toggle("stale", format.isStale(rig));
  if (!rig.read_only) card.querySelector("h2 a").href = `#/${rigPath(rig.name)}`;
  const stage = format.isLive(rig) && `Stage ${rig.stage} of ${rig.stage_count}, ${rig.phase}`;
  fill(card, {
    name: rig.name,
    state: format.stateOf(rig),
    test: format.testOf(rig),
    empty: rig.state === "idle" && "No test is running",
    verdict: format.verdictOf(rig) || doubtsOf(rig),
    notice,
    doing: format.joined(stage, rig.read_only && "Read-only") || "\u00a0",
    ...figures(rig),
  });
  for (const part of card.querySelectorAll(".live")) part.toggleAttribute("hidden", !hasTest);
  card.querySelector("progress").value = rig.state === "completed" ? 1 : (rig.progress ?? 0);
  card.querySelector(".figures > :nth-child(2)").classList.toggle("predicted", !format.hasEnded(rig));
  card.querySelector(".verdict").dataset.tone = format.verdictTone(rig.verdict ?? "doubtful");
  drawOutline(card, rig.outline);
  offerActions(card, rig, session.may_operate);
}

const doubtsOf = (rig) =>
  format.joined(...Object.entries(rig.stage_verdicts).map(([stage, verdict]) => `Stage ${stage} is ${verdict}`));

function figures(rig) {
  if (format.hasEnded(rig)) {
    const { cohesion_kpa, friction_angle_deg, basis } = rig.envelope ?? {};
    return {
      firstLabel: "Cohesion c′",
      first: format.kpa(cohesion_kpa),
      secondLabel: "Friction φ′",
      second: format.figure(friction_angle_deg, 1, "°"),
      thirdLabel: "From peaks",
      third: basis ?? format.NONE,
    };
  }
  return {
    firstLabel: "Shear stress",
    first: format.kpa(rig.sample?.shear_stress_kpa),
    secondLabel: "Predicted peak",
    second: format.kpa(rig.estimate?.peak_shear_stress_kpa),
    thirdLabel: "Remaining",
    third: format.realTime(rig, rig.test_remaining_s),
  };
}

function drawOutline(card, outline) {
  const scale = (axis, size) => size / Math.max(1e-9, ...outline.map((point) => point[axis]));
  const [across, up] = [scale(0, 100), scale(1, 38)];
  const extent = `Latest curve: ${format.mm(100 / across)} across, ${format.kpa(38 / up)} high`;
  fill(card, { extent: outline.length > 1 && extent });
  const points = outline.map(([x, y]) => `${Math.max(0, x) * across},${40 - Math.max(0, y) * up}`).join(" ");
  card.querySelector("polyline").setAttribute("points", points);
  card.querySelector("polygon").setAttribute("points", points && `0,40 ${points} 100,40`);
}
