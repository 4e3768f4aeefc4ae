// Calls the operator of a followed frame, on whatever screen is open: a large notice, a sound and a vibration.

import { endStage } from "./actions.js";
import { fill, find, markup, showItems } from "./dom.js";

/** @import { RigView, Session } from "#api" */

// For each kind of call: its words, and how it sounds.
const CALLS = {
  stop: { words: "Stop the frame now", tone: "bad", hertz: 1320, beeps: 4, everyMs: 2000 },
  no_readings: { words: "Check the frame", tone: "bad", hertz: 440, beeps: 2, everyMs: 15000 },
  get_ready: { words: "Get ready to stop", tone: "warn", hertz: 880, beeps: 2, everyMs: Infinity },
};
const BEEP_S = 0.15;

const list = find(document, "#calls");
/** @type {AudioContext | undefined} A browser allows sound only once the page has been touched. */
let audio;
/** @type {Map<string, number>} When each call last sounded */
let sounded = new Map();
let [hasLogs, isFollowing] = [false, false];

function allowSound() {
  if (!hasLogs) return;
  audio ??= new AudioContext();
  audio.resume();
}
addEventListener("click", allowSound);
addEventListener("keydown", allowSound);

/** @param {{ hertz: number, beeps: number }} call */
function sound({ hertz, beeps }) {
  if (audio?.state !== "running") return false;
  for (let beep = 0; beep < beeps; beep++) {
    const tone = new OscillatorNode(audio, { type: "square", frequency: hertz });
    tone.connect(new GainNode(audio, { gain: 0.4 })).connect(audio.destination);
    tone.start(audio.currentTime + 2 * beep * BEEP_S);
    tone.stop(audio.currentTime + (2 * beep + 1) * BEEP_S);
  }
  navigator.vibrate?.(Array(2 * beeps - 1).fill(1000 * BEEP_S));
  return true;
}

/** @type {(key: string, call: { hertz: number, beeps: number, everyMs: number }) => void} */
function soundIfDue(key, call) {
  const isDue = performance.now() - (sounded.get(key) ?? -Infinity) >= call.everyMs;
  if (isDue && sound(call)) sounded.set(key, performance.now());
}

/** While the service does not answer, no stop can be called here. */
export function soundTheLoss() {
  if (isFollowing) soundIfDue("", CALLS.no_readings);
}

/** @param {RigView} rig */
const keyOf = (rig) => `${rig.pc} ${rig.name} ${rig.stage} ${rig.call}`;

/** @type {(rigs: RigView[], session: Session) => void} */
export function showCalls(rigs, session) {
  const logs = rigs.filter((rig) => rig.follows_a_log);
  const calling = logs.filter((rig) => rig.call && rig.online);
  hasLogs = logs.length > 0;
  showItems(
    list,
    calling.map(keyOf),
    () => markup`
      <div class="call">
        <div role="alert"><strong data-text="words"></strong> <span data-text="rig"></span></div>
        <p data-text="detail"></p>
        <button type="button">It has stopped</button>
      </div>`,
  );
  sounded = new Map(calling.map((rig) => [keyOf(rig), sounded.get(keyOf(rig)) ?? -Infinity]));
  for (const [index, rig] of calling.entries()) {
    const [call, notice] = [CALLS[rig.call ?? "stop"], /** @type {HTMLElement} */ (list.children[index])];
    Object.assign(notice.dataset, { tone: call.tone, call: rig.call });
    const detail = rig.call === "no_readings" ? rig.reason : rig.prompt;
    fill(notice, { words: call.words, rig: rig.name, detail });
    const done = find(notice, "button");
    done.hidden = rig.call !== "stop" || !session.may_operate || rig.read_only;
    done.onclick = () => endStage(rig);
    soundIfDue(keyOf(rig), call);
  }
  isFollowing = logs.some((rig) => rig.actions.includes("abort"));
  find(document, "#sound").hidden = !isFollowing || audio?.state === "running";
}
