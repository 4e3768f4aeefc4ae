// Each sensor's calibration: when it is due, its history, and making a new one from known values.

import { get, post, RequestError, reasonOf, rigPath, useBench, withQuery } from "../api.js";
import { button, element, fill, find, goAfter, ignoreEnterInFields, markup, showItems, tableRow } from "../dom.js";
import * as format from "../format.js";
import { roleName, tone } from "../format.js";
import { ask } from "../forms/dialog.js";
import { field } from "../forms/fields.js";
import { Form } from "../forms/form.js";
import { specOf } from "../forms/schema.js";
import { draw } from "../plots/draw.js";
import { rounded, short } from "../units.js";
import { handControls, watchBench } from "./bench.js";
import { frameItem } from "./frame-check.js";
import { addHeading } from "./heading.js";
import { readings } from "./readings.js";

/** @import { CalibrationView, RigFacts, RigView, SensorCalibrations, Session } from "#api" */
/** @import { Values } from "../forms/form.js" */
/** @typedef {{ raw: number, known: number, scatter: number }} Point */

/** @type {(name: string) => import("../app.js").View} */
export function calibrationsView(name) {
  const root = markup`
    <section class="stack"><p class="notice bad" data-text="problem" hidden></p><ul class="rows"></ul></section>`;
  const showHeading = addHeading(root, name, "calibrations");
  /** @returns {Promise<RigFacts | void>} */
  const load = () => get(`${rigPath(name)}/facts`).catch((error) => fill(root, { problem: reasonOf(error) }));
  let loaded = load();

  /** @type {(sensor: string, entry: CalibrationView) => void} */
  function restore(sensor, { number, date, cautions = [] }) {
    const which = number ? `the entry of ${date ?? "no date"}` : "the rig file's own values";
    const detail = [...cautions, "It is used from the next test on, and nothing is taken out of the history."];
    ask({ title: `Restore ${which}?`, detail: detail.join(" "), yes: "Restore it" }, async () => {
      await post(`${rigPath(name)}/calibrations/restore`, { sensor, number });
      loaded = load();
    });
  }

  /** @param {Session} session */
  async function refresh(session) {
    const /** @type {RigView} */ rig = await get(rigPath(name));
    const mayCalibrate = session.may_operate && !format.isLive(rig);
    const known = await loaded;
    const rows = (known ? [...known.calibrations, null] : []).map((sensor) => ({ sensor, mayCalibrate }));
    showHeading(rig, session);
    showItems(find(root, ".rows"), rows, ({ sensor }) =>
      sensor
        ? sensorItem(name, sensor, mayCalibrate, restore)
        : frameItem(name, known?.frame_checks ?? [], mayCalibrate),
    );
    return [rig];
  }
  return { root, rig: name, refresh };
}

/** @type {(of: SensorCalibrations) => [state: string, tone: string]} */
function stateOf({ is_calibrated, is_overdue, current, doubt }) {
  if (doubt) return ["In doubt", "bad"];
  if (!is_calibrated) return ["Not calibrated", "bad"];
  if (!current?.due) return [current ? "No date" : "Reads in its own unit", "none"];
  return is_overdue ? [`Was due on ${current.due}`, "bad"] : [`Due on ${current.due}`, "good"];
}

/**
 * @param {string} name
 * @param {SensorCalibrations} of
 * @param {boolean} mayCalibrate
 * @param {(sensor: string, entry: CalibrationView) => void} restore
 */
function sensorItem(name, of, mayCalibrate, restore) {
  const item = markup`
    <li class="panel">
      <div class="title">
        <div class="row"><h2 data-text="sensor"></h2><span class="badge" data-text="state"></span></div>
        <p class="muted" data-text="about"></p>
        <p class="problem" data-text="doubt"></p>
      </div>
      <a class="button">Calibrate</a>
      <details>
        <summary>History</summary>
        <ul class="calibrations"></ul>
      </details>
    </li>`;
  const { sensor, unit, current, history, original, doubt } = of;
  const [state, tone] = stateOf(of);
  const residual = current?.max_residual != null && `largest residual ${rounded(current.max_residual, unit, 2)}`;
  fill(item, {
    sensor: roleName(sensor),
    state,
    doubt: doubt && `No test can start: ${doubt}`,
    about: format.joined(current?.date, current?.reference, residual),
  });
  find(item, ".badge").dataset.tone = tone;
  Object.assign(find(item, "a"), {
    href: `#/${rigPath(name)}/calibrate/${sensor}`,
    ariaLabel: `Calibrate the ${roleName(sensor).toLowerCase()}`,
    hidden: !mayCalibrate,
  });
  find(item, "details").hidden = !history.length;
  find(item, "details").toggleAttribute("open", Boolean(doubt));
  showItems(find(item, ".calibrations"), original ? [...history, original] : history, (entry) => {
    const { number, date, reference, coefficients, max_residual, is_in_use } = entry;
    const title = format.joined(!number && "The rig file's own", date, reference) || "No date";
    const figures = format.joined(
      `Zero ${rounded(coefficients[0], unit)}`,
      `slope ${rounded(coefficients[1], unit, 6)} per ${of.raw_unit}`,
      max_residual != null && `largest residual ${rounded(max_residual, unit, 2)}`,
    );
    const words = element("div", {}, element("strong", {}, title), element("p", { className: "muted" }, figures));
    const action = is_in_use
      ? element("span", { className: "badge" }, "In use")
      : button("Restore", () => restore(sensor, entry), { hidden: !mayCalibrate });
    action.dataset.tone = "good";
    return element("li", { className: "row" }, words, action);
  });
  return item;
}

/** @type {(error: unknown) => never} */
function besideKnown(error) {
  const { status, message } = RequestError.of(error);
  throw new RequestError(status, message, [{ key: "known", message }]);
}

const SETTINGS = [
  field("NewCalibration.reference", "Calibrated against", { hint: "such as a certificate's number" }),
  field("NewCalibration.due", "Due again, if not in a year"),
  field("NewCalibration.degree", "Fit", {
    labels: { 1: "A straight line", 2: "A parabola", 3: "A cubic", 4: "Degree 4", 5: "Degree 5" },
  }),
  field("NewCalibration.tolerance_percent", "Maximum residual", { afterDefault: ", of the range" }),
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
      if (unit === undefined) throw new RequestError(404, "This rig has no such sensor.");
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
          <p class="notice" data-tone="warn" role="status" data-text="cautions" hidden></p>
          <div class="plot residuals" hidden></div>
          <div class="buttons"><button class="primary">Save calibration</button></div>
        </form>
      </div>
    </section>`;
  const showHeading = addHeading(root, name, "calibrations");
  const [values, controls] = [readings(), handControls(name)];
  const next = new Form(
    [field("known", "Known value", { unit, required: true, hint: unit === "N" ? "or as 10 kg" : "" })],
    {},
    `known ${name} ${sensor}`,
  );
  const form = new Form(SETTINGS, { points: [] }, `calibration ${name} ${sensor}`);
  /** @type {CalibrationView | undefined} */
  let fitted;
  let [fits, isTaking] = [0, false];
  fill(root, { title: `Calibrate the ${roleName(sensor).toLowerCase()}` });
  find(root, ".take").prepend(next.root);
  find(root, ".take").after(next.error);
  find(root, "#keep .buttons").before(form.root, form.error);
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
      if (points.length > (degree ?? specOf("NewCalibration.degree").default))
        answer = await send({ points, degree, ...tolerance }, false);
    } catch (error) {
      words = reasonOf(error);
    }
    if (mine !== fits) return;
    fitted = answer;
    const largest = answer?.max_residual != null && `The largest is ${rounded(answer.max_residual, unit, 2)}.`;
    fill(root, { fit: answer ? (answer.problem ?? largest) : words, cautions: answer?.cautions?.join("\n") });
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
        rounded(known, unit, 6),
        short(raw, 7),
        rounded(residual, unit, 2),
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
    if (isTaking) return;
    isTaking = true;
    const isTaken = await next.submit(async ({ known: text }) => {
      // The service reads it, exactly as it reads what is typed at a terminal.
      const known = await get(withQuery(`${rigPath(name)}/known-value`, { sensor, text })).catch(besideKnown);
      const { measured } = await useBench(name, "measure", { sensor });
      if (!measured) throw new RequestError(503, "The sensor gave no value.");
      form.values.points.push({ known, raw: measured.raw, scatter: measured.raw_scatter });
    });
    isTaking = false;
    if (!isTaken) return;
    next.replace({});
    form.changed();
  };
  /** @param {Values} typed */
  const save = (typed) =>
    goAfter(async () => {
      await send(typed, true);
      for (const each of [form, next]) each.forgetDraft();
      return `${rigPath(name)}/calibrations`;
    });
  find(root, "#keep").onkeydown = ignoreEnterInFields;
  find(root, "#keep").onsubmit = async (event) => {
    event.preventDefault();
    await form.submit(async (typed) => {
      const { cautions = [], problem } = await send(typed, false);
      const doubts = next.values.known ? [...cautions, `No reading was taken at ${next.values.known}.`] : cautions;
      if (problem || !doubts.length) return save(typed);
      ask({ title: "Save this calibration?", detail: doubts.join(" "), yes: "Save it" }, () => save(typed));
    });
  };
  showPoints();
  fit();

  /** @param {Session} session */
  async function refresh(session) {
    const view = await watchBench(name, session);
    await controls.show(view, session, () => {
      showHeading(view.rig, session);
      values.show(view.bench);
    });
    return [view.rig];
  }
  return { root, rig: name, refresh, close: controls.close };
}

/** @type {(fitted: CalibrationView, unit: string) => import("../plots/draw.js").Plot} */
function residualPlot({ points, residuals }, unit) {
  const x = points.map(([, known]) => known);
  return {
    across: { title: "Known value", unit },
    up: { title: "Fit less known", unit },
    series: [{ name: "Residual", x, y: residuals, colour: "var(--accent)", marker: "circle" }],
  };
}
