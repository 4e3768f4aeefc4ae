// Each sensor's calibration: when it is due, and its history.

import { get, rigPath } from "../api.js";
import { fill, find, markup, showItems, tableRow } from "../dom.js";
import * as format from "../format.js";
import { reasonOf, roleName } from "../wording.js";
import { addHeading } from "./heading.js";

/** @import { RigFacts, RigView, SensorCalibrations, Session } from "#api" */

/** @type {(name: string) => import("../app.js").View} */
export function calibrationsView(name) {
  const root = markup`
    <section class="stack"><p class="notice bad" data-text="problem" hidden></p><ul class="rows"></ul></section>`;
  const showHeading = addHeading(root, name, "calibrations");
  const /** @type {Promise<RigFacts>} */ facts = get(`${rigPath(name)}/facts`);
  const sensors = facts.then(
    (known) => known.calibrations,
    (error) => fill(root, { problem: reasonOf(error) }),
  );

  /** @param {Session} session */
  async function refresh(session) {
    const /** @type {RigView} */ rig = await get(rigPath(name));
    const mayCalibrate = session.may_operate && !format.isLive(rig);
    const rows = ((await sensors) ?? []).map((sensor) => ({ sensor, mayCalibrate }));
    showHeading(rig, session);
    showItems(find(root, ".rows"), rows, ({ sensor }) => sensorItem(name, sensor, mayCalibrate));
    return [rig];
  }
  return { root, rig: name, refresh };
}

/** @type {(of: SensorCalibrations) => [state: string, tone: string]} */
function stateOf({ is_calibrated, is_overdue, current }) {
  if (!is_calibrated) return ["Not calibrated", "bad"];
  if (!current?.due) return [current ? "No date" : "Reads in its own unit", "none"];
  return is_overdue ? [`Was due on ${current.due}`, "bad"] : [`Due on ${current.due}`, "good"];
}

/** @type {(name: string, of: SensorCalibrations, mayCalibrate: boolean) => HTMLElement} */
function sensorItem(name, of, mayCalibrate) {
  const item = markup`
    <li class="panel">
      <div class="title">
        <div class="row"><h2 data-text="sensor"></h2><span class="badge" data-text="state"></span></div>
        <p class="muted" data-text="about"></p>
      </div>
      <a class="button">Calibrate</a>
      <details>
        <summary>History</summary>
        <table>
          <thead><tr><th>Date</th><th>Against</th><th>Zero</th><th>Slope</th><th>Largest residual</th></tr></thead>
          <tbody></tbody>
        </table>
      </details>
    </li>`;
  const { sensor, unit, current, history } = of;
  const [state, tone] = stateOf(of);
  const residual = current?.max_residual != null && `largest residual ${format.rounded(current.max_residual, unit, 2)}`;
  fill(item, { sensor: roleName(sensor), state, about: format.joined(current?.date, current?.reference, residual) });
  find(item, ".badge").dataset.tone = tone;
  Object.assign(find(item, "a"), {
    href: `#/${rigPath(name)}/calibrate/${sensor}`,
    ariaLabel: `Calibrate the ${roleName(sensor).toLowerCase()}`,
    hidden: !mayCalibrate,
  });
  find(item, "details").hidden = !history.length;
  showItems(find(item, "tbody"), history, ({ date, reference, coefficients: [zero, slope], max_residual }) =>
    tableRow([
      date ?? format.NONE,
      reference || format.NONE,
      format.rounded(zero, unit),
      `${format.rounded(slope, unit, 6)} per ${of.raw_unit}`,
      format.rounded(max_residual, unit, 2),
    ]),
  );
  return item;
}
