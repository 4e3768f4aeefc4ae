// The two plots of a test that the user can choose. Left alone, they follow its phase.

import { get, rigPath } from "../api.js";
import { fill, find, markup, showItems } from "../dom.js";
import { joined, loadName } from "../format.js";
import { draw } from "./draw.js";
import { legendItem, legendOf, shearPlot, verticalPlot } from "./shear.js";
import { channelPlot, channelsOf, consolidationCaption, consolidationPlot } from "./time.js";

/** @import { ChannelView, ConsolidationView, LiveView } from "#api" */

const RELOAD_MS = 1500;
/** @type {(live: LiveView) => Record<string, string>} */
const titlesOf = (live) => ({
  shear: "Shear curve",
  vertical: "Vertical movement",
  root: "Consolidation, root time",
  log: "Consolidation, log time",
  ...Object.fromEntries(Object.entries(channelsOf(live)).map(([key, [name]]) => [key, `${name} against time`])),
});

/**
 * Gives the latest answer at once, and asks for another if that is old.
 * @template Answer
 * @param {string} path
 * @returns {() => Answer | undefined}
 */
function latest(path) {
  /** @type {Answer | undefined} */
  let answer;
  let askedAt = -Infinity;
  async function reload() {
    askedAt = Infinity;
    answer = await /** @type {Promise<Answer>} */ (get(path)).catch(() => undefined);
    askedAt = performance.now();
  }
  return () => {
    if (performance.now() - askedAt > RELOAD_MS) reload();
    return answer;
  };
}

/** @param {string} name */
export function plotPanels(name) {
  /** @type {() => ConsolidationView[] | undefined} */
  const loads = latest(`${rigPath(name)}/consolidation`);
  /** @type {() => Record<string, ChannelView> | undefined} */
  const channels = latest(`${rigPath(name)}/channels`);

  /** @type {(id: string, label: string, inShear: string, inConsolidation: string) => { root: HTMLElement, show: (live: LiveView) => void }} */
  function panel(id, label, inShear, inConsolidation) {
    const root = markup`
      <figure class="panel">
        <figcaption>
          <h2 data-text="title"></h2><span class="muted" data-text="sign"></span><ul class="keys"></ul>
          <span class="choices"><select class="load"></select><select class="kind"></select></span>
        </figcaption>
        <p class="predicted flags" data-text="flags"></p><p class="muted flags" data-text="caption"></p>
        <div class="plot"></div>
      </figure>`;
    const [kind, load] = [find(root, ".kind", HTMLSelectElement), find(root, ".load", HTMLSelectElement)];
    root.id = id;
    kind.ariaLabel = label;
    load.ariaLabel = `${label}: which load`;

    /** @param {"root" | "log"} scale */
    function consolidation(scale) {
      const all = loads() ?? [];
      const names = all.map(loadName);
      const chosen = load.value;
      showItems(load, ["", ...names], (name) => new Option(name || "Latest load", name));
      load.value = names.includes(chosen) ? chosen : "";
      load.hidden = all.length < 2;
      const shown = all.at(names.indexOf(load.value));
      fill(root, { caption: consolidationCaption(shown, scale) });
      return consolidationPlot(shown, scale);
    }

    /** @param {LiveView} live */
    function show(live) {
      const [titles, chosen] = [titlesOf(live), kind.value];
      showItems(kind, [["", "Follow the test"], ...Object.entries(titles)], ([key, title]) => new Option(title, key));
      kind.value = chosen in titles ? chosen : "";
      const isSettling =
        ["consolidating", "flooding"].includes(live.rig.phase ?? "") && live.settlement.time_s.length > 1;
      const key = kind.value || (isSettling ? inConsolidation : inShear);
      const isConsolidation = key === "root" || key === "log";
      root.onchange = () => show(live);
      fill(root, {
        title: titles[key],
        sign: key.startsWith("vertical") && "compression is down",
        flags: key === "shear" && joined(...(live.rig.estimate?.flags ?? [])),
      });
      if (!isConsolidation) {
        load.hidden = true;
        fill(root, { caption: "" });
      }
      showItems(find(root, ".keys"), key === "shear" ? legendOf(live) : [], legendItem);
      const ofShear = { shear: shearPlot, vertical: verticalPlot }[key];
      draw(
        find(root, ".plot"),
        isConsolidation ? consolidation(key) : (ofShear?.(live) ?? channelPlot(key, live, channels()?.[key])),
      );
    }
    return { root, show };
  }

  const [upper, lower] = [
    panel("curve", "Upper plot", "shear", "root"),
    panel("vertical", "Lower plot", "vertical", "log"),
  ];
  /** @param {LiveView} live */
  function show(live) {
    upper.show(live);
    lower.show(live);
  }
  return { upper: upper.root, lower: lower.root, show };
}
