// Calibrating one sensor: apply known values, take a reading at each, look at the residuals, and save.

import { get, post, Refusal, rigPath } from "../api.js";
import { button, element, fill, find, goAfter, markup, showItems, tableRow } from "../dom.js";
import * as format from "../format.js";
import { Form } from "../forms/form.js";
import { choice, number, text } from "../forms/parts.js";
import { draw, layoutOf, releasePlots, rem, style } from "../plots/draw.js";
import { allShown, withUnit } from "../units.js";
import { reasonOf, roleName, sentence } from "../wording.js";
import { handControls, useBench, watchBench } from "./by-hand.js";
import { addHeading } from "./heading.js";
import { readings } from "./readings.js";

/** @import { CalibrationView, RigFacts, Session } from "#api" */
/** @import { Values } from "../forms/form.js" */
/** @typedef {{ raw: number, known: number, scatter: number }} Point */

const SETTINGS = [
  text("reference", "Calibrated against", { hint: "such as a certificate's number" }),
  text("due", "Due again, if not in a year", { type: "date" }),
  choice("degree", "Fit", [
    [1, "A straight line"],
    [2, "A parabola"],
    [3, "A cubic"],
  ]),
  number("tolerance_percent", "Largest residual allowed", "%", { hint: "1, of the range" }),
];

/** @type {(name: string, sensor: string) => import("../app.js").View} */
export function calibrateView(name, sensor) {
  const root = element("div");
  /** @type {import("../app.js").View | undefined} */
  let view;

  /** @param {Session} session */
  async function refresh(session) {
    if (!view) {
      const /** @type {RigFacts} */ facts = await get(`${rigPath(name)}/facts`);
      const unit = facts.calibrations.find((each) => each.sensor === sensor)?.unit;
      if (unit === undefined) throw new Refusal(404, "This rig has no such sensor.");
      view ??= viewInUnit(name, sensor, unit);
      root.replaceChildren(view.root);
    }
    return view.refresh?.(session);
  }
  return { root, rig: name, refresh, close: () => view?.close?.() };
}

/** @type {(name: string, sensor: string, unit: string) => import("../app.js").View} */
function viewInUnit(name, sensor, unit) {
  const root = markup`
    <section class="stack">
      <div class="halves">
        <form class="panel stack" id="take" novalidate>
          <h2 data-text="title"></h2>
          <p class="muted">
            Apply a known value, let it settle, type it and take a reading. Take three or more, from zero to the top of
            the range. Forward shear and compression are positive.
          </p>
          <div class="take"><button class="primary">Take reading</button></div>
          <table hidden>
            <thead><tr><th>Known</th><th>Raw</th><th>Residual</th><td></td></tr></thead><tbody></tbody>
          </table>
        </form>
        <form class="panel stack" id="keep" novalidate>
          <h2>Residuals</h2>
          <p class="muted" role="status" data-text="fit"></p>
          <div class="plot residuals" hidden></div>
          <div class="buttons"><button class="primary">Save calibration</button></div>
        </form>
      </div>
    </section>`;
  const showHeading = addHeading(root, name, "calibrations");
  const [values, controls] = [readings(), handControls(name)];
  const next = new Form(
    [number("known", "Known value", unit, { required: true, signed: true })],
    {},
    `known ${name} ${sensor}`,
  );
  const form = new Form(SETTINGS, { points: [] }, `calibration ${name} ${sensor}`);
  /** @type {CalibrationView | undefined} */
  let fitted;
  let fits = 0;
  fill(root, { title: `Calibrate the ${roleName(sensor).toLowerCase()}` });
  find(root, ".take").prepend(next.root);
  find(root, ".take").after(next.refusal);
  find(root, "#keep .buttons").before(form.root, form.refusal);
  root.append(values.root, controls.root);

  /** @type {(values: Values, save: boolean) => Promise<CalibrationView>} */
  function send({ points, ...settings }, save) {
    const /** @type {Point[]} */ taken = points;
    return post(`${rigPath(name)}/calibrations`, {
      ...settings,
      sensor,
      save,
      points: taken.map(({ raw, known }) => [raw, known]),
      raw_scatter: Math.max(0, ...taken.map(({ scatter }) => scatter)),
    });
  }

  async function fit() {
    const [mine, { points, degree, tolerance_percent }] = [++fits, form.values];
    /** @type {CalibrationView | undefined} */
    let answer;
    let words = "They show once there are enough readings.";
    try {
      const tolerance = typeof tolerance_percent === "number" ? { tolerance_percent } : {};
      if (points.length > (degree ?? 1)) answer = await send({ points, degree, ...tolerance }, false);
    } catch (error) {
      words = reasonOf(error);
    }
    if (mine !== fits) return;
    fitted = answer;
    const largest = `The largest is ${format.rounded(answer?.max_residual, unit, 2)}.`;
    fill(root, { fit: answer ? sentence(answer.problem ?? largest) : words });
    find(root, "[data-text=fit]").className = answer?.problem ? "problem" : "muted";
    showPoints();
  }

  function showPoints() {
    const /** @type {Point[]} */ points = form.values.points;
    const rows = points.map((point, index) => ({ ...point, residual: fitted?.residuals[index] }));
    find(root, "table").hidden = !rows.length;
    find(root, ".plot").hidden = !fitted;
    showItems(find(root, "tbody"), rows, ({ raw, known, residual }, index) => {
      const remove = () => {
        points.splice(index, 1);
        fitted = undefined;
        form.changed();
      };
      return tableRow([
        format.rounded(known, unit, 6),
        String(Number(raw.toPrecision(7))),
        format.rounded(residual, unit, 2),
        button("×", remove, { ariaLabel: `Remove reading ${index + 1}`, className: "remove" }),
      ]);
    });
    if (fitted) draw(find(root, ".plot"), residualPlot(fitted, unit));
  }

  form.onchange = () => {
    form.show([]);
    showPoints();
    fit();
  };
  next.onchange = () => next.show([]);
  find(root, "#take").onsubmit = async (event) => {
    event.preventDefault();
    const isTaken = await next.submit(async ({ known }) => {
      const { measured } = await useBench(name, "measure", { sensor });
      if (!measured) throw new Refusal(503, "The sensor gave no value.");
      form.values.points.push({ known, raw: measured.raw, scatter: measured.raw_scatter });
    });
    if (!isTaken) return;
    next.replace({});
    form.changed();
  };
  find(root, "#keep").onsubmit = async (event) => {
    event.preventDefault();
    await form.submit((typed) =>
      goAfter(async () => {
        await send(typed, true);
        form.forgetDraft();
        return `${rigPath(name)}/calibrations`;
      }),
    );
  };
  fit();

  /** @param {Session} session */
  async function refresh(session) {
    const view = await watchBench(name, session);
    showHeading(view.rig, session);
    values.show(view.bench);
    await controls.show(view, session);
    showPoints();
    return [view.rig];
  }
  function close() {
    controls.close();
    releasePlots(root);
  }
  return { root, rig: name, refresh, close };
}

/** @type {(fitted: CalibrationView, unit: string) => import("../plots/draw.js").Plot} */
function residualPlot({ points, residuals }, unit) {
  const x = allShown(
    points.map(([, known]) => known),
    unit,
  );
  const marker = { color: style("--accent"), size: 0.7 * rem() };
  return {
    data: [{ x, y: allShown(residuals, unit), mode: "markers", name: "Residual", marker, cliponaxis: false }],
    layout: layoutOf(withUnit("Known value", unit), withUnit("Fit less known", unit), {
      yaxis: { zerolinecolor: style("--muted"), exponentformat: "e" },
    }),
  };
}
