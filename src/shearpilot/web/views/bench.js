// A rig with no test: its readings, zeroing, and moving it by hand.

import { button, fill, markup } from "../dom.js";
import { isLive } from "../format.js";
import { ask } from "../forms/dialog.js";
import { roleName } from "../wording.js";
import { handControls, useBench, watchBench } from "./by-hand.js";
import { addHeading } from "./heading.js";
import { readings } from "./readings.js";

/** @import { Session } from "#api" */

/** @type {(name: string) => import("../app.js").View} */
export function benchView(name) {
  const root = markup`<section class="stack"><p class="panel empty" data-text="empty" hidden></p></section>`;
  const showHeading = addHeading(root, name, "bench");
  let mayOperate = false;

  /** @param {string} sensor */
  function zeroButton(sensor) {
    const words = `Zero the ${roleName(sensor).toLowerCase()}`;
    const unloaded = sensor.endsWith("force") ? "Nothing may press on it now. " : "";
    const question = {
      title: `${words}?`,
      detail:
        sensor === "shear_drive"
          ? "It will count from where it stands, and so will the travel limits. Align the halves of the box first."
          : `${unloaded}What it reads now becomes 0, and the change is kept with its calibrations.`,
      yes: "Zero it",
    };
    const zero = () => ask(question, () => useBench(name, "zero", { sensor }));
    return mayOperate ? [button("Zero", zero, { ariaLabel: words })] : [];
  }
  const [values, controls] = [readings(zeroButton), handControls(name)];
  root.append(values.root, controls.root);

  /** @param {Session} session */
  async function refresh(session) {
    const view = await watchBench(name, session);
    const { rig, bench } = view;
    mayOperate = session.may_operate;
    showHeading(rig, session);
    values.show(isLive(rig) ? undefined : bench);
    await controls.show(view, session);
    const waiting = mayOperate ? "Connecting…" : "The readings show while an operator has this view open.";
    fill(root, {
      empty: isLive(rig) ? "A test is running on this rig." : !bench.connected && !bench.problem && waiting,
    });
    return [rig];
  }
  return { root, rig: name, refresh, close: controls.close };
}
