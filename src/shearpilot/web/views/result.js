// A finished result: its verdict and strength, curves that can be zoomed, stages, specimens and events.

import { badge, button, element, fill, find, markup, showItems, tableRow } from "../dom.js";
import * as format from "../format.js";
import { draw } from "../plots/draw.js";
import { envelopePlot, legendItem, legendOf, shearPlot, verticalPlot } from "../plots/shear.js";
import { consolidationCaption, consolidationPlot } from "../plots/time.js";
import { figure, kpa, mm } from "../units.js";

/** @import { Results, ResultView, StageResult } from "#api" */
/** @import { Series } from "../plots/draw.js" */
/**
 * Each takes a place in the result's own list.
 * @typedef {object} Amend
 * @property {(index: number, pickedMm?: number) => void} stage
 * @property {(index: number) => void} specimen
 * @property {(index: number) => void} load
 * @property {() => void} test
 * @property {() => void} oneMore Starts the specimen that would settle a doubt.
 */

export function resultPanels() {
  const root = markup`
    <div class="stack" hidden>
      <p class="notice verdict" data-text="verdict"></p>
      <section class="panel row" id="remedy" hidden>
        <p data-text="remedy"></p><button type="button" class="primary">Test one more specimen</button>
      </section>
      <section class="panel row">
        <div><h2 class="strength" data-text="strength"></h2><p data-text="basis"></p>
        <p data-text="intervals"></p><p data-text="bound"></p><p class="muted" data-text="boundMeaning"></p><p data-text="residual"></p></div>
        <button type="button" id="amend-test">Amend the test</button>
      </section>
      <div class="halves">
        <figure class="panel" id="curve">
          <figcaption><h2>Shear curves</h2><ul class="keys"></ul></figcaption>
          <div class="plot"></div><p class="muted flags" data-text="picking"></p>
        </figure>
        <figure class="panel" id="envelope">
          <figcaption><h2>Envelope</h2><span class="muted" data-text="residualKey"></span></figcaption>
          <div class="plot"></div>
        </figure>
        <figure class="panel" id="vertical">
          <figcaption><h2>Vertical movement</h2><span class="muted">compression is down</span></figcaption>
          <div class="plot low"></div>
        </figure>
        <figure class="panel" id="consolidation">
          <figcaption>
            <h2>Consolidation</h2>
            <span class="choices">
              <select id="load" aria-label="Which load"></select>
              <select id="scale" aria-label="Time scale"><option value="root">Root time</option><option value="log">Log time</option></select>
            </span>
          </figcaption>
          <div class="plot low"></div>
          <div class="row"><p class="muted flags" data-text="construction"></p><button type="button">Redraw</button></div>
        </figure>
      </div>
      <section class="panel scrolls figures-only" tabindex="0" aria-label="Stages">
        <table id="stages">
          <thead></thead>
          <tbody></tbody>
        </table>
      </section>
      <section class="panel scrolls figures-only" tabindex="0" aria-label="Residual strengths" id="residuals">
        <table>
          <thead><tr><th>After stage</th><th>Normal stress</th><th>Residual strength</th><th>Traverses</th><th>Travel</th></tr></thead>
          <tbody></tbody>
        </table>
      </section>
      <section class="panel scrolls figures-only" tabindex="0" aria-label="Specimens">
        <table id="specimens">
          <thead><tr>
            <th>Specimen</th><th>Stages</th><th>Height</th><th>Wet mass</th><th>Dry mass</th><th>Water content</th><th>Dry density</th><td></td>
          </tr></thead>
          <tbody></tbody>
        </table>
      </section>
      <section class="panel stack" id="notes"><h2>Deviations and remarks</h2><ul class="notes"></ul></section>
      <details class="panel" id="all-events"><summary>Events</summary><ol class="events" tabindex="0" aria-label="Events"></ol></details>
    </div>`;
  const [load, scale] = [find(root, "#load", HTMLSelectElement), find(root, "#scale", HTMLSelectElement)];
  /** @type {{ result?: ResultView | null, amend?: Amend }} */
  let shown = {};

  function redraw() {
    const { result } = shown;
    if (!result) return;
    const { stages, envelope } = result.results;
    const basis = stages.some((stage) => isUsed(stage) && stage.basis === "predicted") ? "predicted" : "measured";
    const test = {
      rig: { envelope: envelope && { ...envelope, basis: /** @type {"predicted" | "measured"} */ (basis) } },
      stages: stages.map((stage) => (isUsed(stage) ? stage : { ...stage, basis: null })),
      curves: result.curves,
    };
    showItems(find(root, ".keys"), legendOf(test), legendItem);
    /** @type {(series: Series, pickedMm: number) => void} */
    function pick(series, pickedMm) {
      const index = stages.findIndex((stage) => stage.stage === series.stage);
      if (index >= 0) shown.amend?.stage(index, pickedMm);
    }
    draw(find(root, "#curve .plot"), shearPlot(test), { canZoom: true, onPick: shown.amend && pick });
    if (stages.length) draw(find(root, "#envelope .plot"), envelopePlot(test, result.results), { canZoom: true });
    draw(find(root, "#vertical .plot"), verticalPlot(test), { canZoom: true });
    const plot = result.loads[load.selectedIndex]?.plot;
    const axis = scale.value === "log" ? "log" : "root";
    fill(root, { construction: format.joined(consolidationCaption(plot, axis), plot?.analysis && plot.note) });
    draw(find(root, "#consolidation .plot"), consolidationPlot(plot, axis), { canZoom: true });
  }

  /** @type {(result: ResultView | null | undefined, amend?: Amend) => void} */
  function show(result, amend) {
    shown = { result, amend };
    root.hidden = !result;
    if (!result) return;
    showWords(root, result, Boolean(amend));
    showTables(root, result, amend && ((part, index) => shown.amend?.[part](index)));
    const names = result.loads.map(({ plot }) => format.loadName(plot));
    showItems(load, names, (name) => new Option(name));
    find(root, "#consolidation").hidden = !result.loads.some(({ plot }) => plot.time_s.length);
    find(root, "#envelope").hidden = !result.results.stages.length;
    find(root, "#vertical").hidden = !result.curves.some((curve) => curve.vertical_mm.length);
    Object.assign(find(root, "#consolidation .row button"), {
      hidden: !amend,
      onclick: () => amend?.load(load.selectedIndex),
    });
    Object.assign(find(root, "#amend-test"), { hidden: !amend, onclick: amend?.test });
    find(root, "#remedy").hidden = !result.results.remedy;
    Object.assign(find(root, "#remedy button"), { hidden: !amend, onclick: amend?.oneMore });
    redraw();
  }
  root.onchange = redraw;
  return { root, show };
}

/** @param {StageResult} stage */
const isUsed = (stage) => stage.peak_shear_stress_kpa != null && stage.verdict !== "invalid" && !stage.left_out;

/** @param {Results} results */
function verdictOf(results) {
  if (!results.verdict) return "No verdict: its sensors were not checked here";
  return format.hasEnded(results) ? format.verdictOf(results) : "No verdict yet";
}

/** @type {(root: HTMLElement, result: ResultView, mayAmend: boolean) => void} */
function showWords(root, { results, uncertainty, deviations, notes, events }, mayAmend) {
  const used = results.stages.filter(isUsed);
  const predicted = used.filter((stage) => stage.basis === "predicted").length;
  const [intervals, bound, boundMeaning] = uncertainty;
  const peaks = predicted ? `${predicted} of ${used.length} peaks are predicted` : "From measured peaks";
  fill(root, {
    verdict: [verdictOf(results), ...results.verdict_reasons].join("\n"),
    strength: results.envelope ? format.strengthOf(results.envelope) : "No envelope",
    basis: format.joined(
      results.envelope ? peaks : results.no_envelope_reason,
      results.cohesion_fixed && "c′ is fixed at 0",
      results.simulated && "Simulated",
    ),
    intervals,
    bound,
    boundMeaning,
    remedy: results.remedy?.advice,
    residual: results.residual_envelope && `Residual: ${format.strengthOf(results.residual_envelope)}`,
    residualKey: format.joined(
      bound && "Thin line: lower bound",
      results.residuals.length > 0 && "▼ Residual strength",
    ),
    picking: mayAmend && "Click a curve to take its peak there.",
  });
  find(root, "[data-text=basis]").className = predicted ? "predicted" : "muted";
  find(root, ".verdict").dataset.tone = format.tone(format.hasEnded(results) ? results.verdict : null);
  const remarks = [...deviations, ...results.corrections, ...notes, ...results.warnings, ...results.unchecked];
  showItems(find(root, ".notes"), remarks, (remark) => element("li", {}, remark));
  find(root, "#notes").hidden = !remarks.length;
  find(root, "#all-events").hidden = !events.length;
  showItems(find(root, ".events"), events, ({ label, events }) =>
    element(
      "li",
      {},
      element("b", {}, label),
      ...events.map((event) => element("p", {}, element("time", {}, format.elapsed(event.time_s)), event.message)),
    ),
  );
}

/** @type {(key: string, text: string, stage?: StageResult) => Node | string} Marks the verdict, and what is predicted. */
function stageCell(key, text, stage) {
  if (key === "verdict") return badge(text, format.tone(stage?.left_out ? null : stage?.verdict));
  if (key !== "basis" && !key.startsWith("peak_")) return text;
  return element(key === "peak_shear_stress" ? "b" : "span", { className: stage?.basis ?? "" }, text);
}

/** @type {(root: HTMLElement, result: ResultView, amend?: (part: "stage" | "specimen", index: number) => void) => void} */
function showTables(root, { results, specimens, stage_table }, amend) {
  /** @type {(part: "stage" | "specimen", index: number, number: number) => Node | string} */
  const amendButton = (part, index, number) =>
    amend ? button("Amend", () => amend(part, index), { ariaLabel: `Amend ${part} ${number}` }) : "";
  const mayAmend = Boolean(amend);
  const titles = stage_table.headings.map((heading) => element("th", { scope: "col" }, heading));
  find(root, "#stages thead").replaceChildren(element("tr", {}, ...titles, element("td")));
  const stages = stage_table.rows.map((cells, index) => ({ cells, stage: results.stages[index], mayAmend }));
  showItems(find(root, "#stages tbody"), stages, ({ cells, stage }, index) => {
    const marked = cells.map((text, column) => stageCell(stage_table.keys[column] ?? "", text, stage));
    return tableRow([...marked, stage ? amendButton("stage", index, stage.stage) : ""]);
  });
  find(root, "#residuals").hidden = !results.residuals.length;
  showItems(find(root, "#residuals tbody"), results.residuals, (residual) =>
    tableRow([
      String(residual.stage),
      kpa(residual.normal_stress_kpa),
      element("b", {}, format.joined(kpa(residual.shear_stress_kpa), !residual.steady && "not yet steady")),
      String(residual.traverses),
      mm(residual.displacement_mm),
    ]),
  );
  const rows = results.specimens.map((specimen, index) => ({ ...specimen, given: specimens[index]?.given, mayAmend }));
  showItems(find(root, "#specimens tbody"), rows, ({ name, stages, state, given }, index) =>
    tableRow([
      name || String(index + 1),
      stages.join(", "),
      mm(given?.height_mm),
      figure(given?.wet_mass_g, "g"),
      figure(given?.dry_mass_g, "g"),
      figure(state.water_content_percent, "%"),
      figure(state.dry_density_mg_m3, "Mg/m³"),
      amendButton("specimen", index, index + 1),
    ]),
  );
}
