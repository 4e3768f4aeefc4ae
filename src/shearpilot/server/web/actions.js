// What the buttons do.

import { API, get, post, rigPath, runPath } from "./api.js";
import { ask, element, fromTemplate, toast } from "./dom.js";

const STOP_PATIENCE_MS = 4000;
const DOWNLOADS = {
  "report.pdf": "PDF report",
  "report.html": "HTML report",
  "readings.csv": "CSV",
  "run.json": "JSON",
  "run.ags": "AGS4",
};

const SENSOR_ANSWERS = [
  ["As it was", ""],
  ["Give it a new zero", "new_zero"],
  ["Trust it: the change is real", "trust"],
];

// Each gives the command's further keys, or null if the operator thinks better of it.
const QUESTIONS = {
  abort: (rig) =>
    agree(`Abort the test on ${rig.name}?`, "It cannot be resumed. The readings so far are kept.", "Abort test"),
  confirm: (rig) => ({ prompt_id: rig.prompt_id }),
  async end_stage(rig) {
    const detail = "The test goes on to its next step, and cannot come back.";
    if (!(await agree(`End the ${rig.phase} of stage ${rig.stage} now?`, detail, "End it now"))) return null;
    if ((await get(rigPath(rig.name))).sample?.step === rig.sample?.step) return {};
    throw new Error("that step has ended by itself meanwhile.");
  },
  async set_rate(rig) {
    const rate = await ask({
      title: "Change the rate",
      detail: "It holds for the rest of the test.",
      yes: "Set rate",
      label: "Rate, mm/min",
      input: { value: rig.rate_mm_per_min ?? "", min: 0.00001, max: 1000 },
    });
    return rate && { rate_mm_per_min: rate };
  },
  async set_target(rig) {
    const percent = await ask({
      title: "Change the target",
      detail: "Early stages stop at this share of the predicted peak displacement.",
      yes: "Set target",
      label: "Target mobilization, %",
      input: { value: Math.round(100 * rig.target_mobilization), min: 10, max: 95 },
    });
    return percent && { target_mobilization: percent / 100 };
  },
};

const agree = async (title, detail, yes) => ((await ask({ title, detail, yes })) === null ? null : {});

export async function command(rig, action) {
  try {
    const keys = action in QUESTIONS ? await QUESTIONS[action](rig) : {};
    if (keys) await post(`${rigPath(rig.name)}/commands`, { action, ...keys }, STOP_PATIENCE_MS);
  } catch (refusal) {
    toast(`${rig.name}: ${refusal.message}`);
  }
}

export async function resume(run) {
  const detail = "Check that nobody is at the rig. The motor starts again where the test left off.";
  const sensors = fromTemplate("sensor-answers");
  for (const select of sensors.querySelectorAll("select"))
    select.append(...SENSOR_ANSWERS.map((answer) => new Option(...answer)));
  if ((await ask({ title: "Resume the test?", detail, yes: "Resume test", more: sensors })) === null) return;
  const options = { new_zero: [], trust: [] };
  for (const { name, value } of sensors.querySelectorAll("select")) options[value]?.push(name);
  try {
    location.hash = `#/${rigPath((await post(`${runPath(run)}/resume`, options)).name)}`;
  } catch (refusal) {
    toast(refusal.message);
  }
}

/** Shows the [data-do] buttons that the rig can obey now. They are never rebuilt, so no click is lost. */
export function offerActions(root, rig, mayOperate) {
  for (const button of root.querySelectorAll("[data-do]")) {
    const action = button.dataset.do;
    button.hidden = !mayOperate || !rig.actions.includes(action);
    if (action === "start") button.href = `#/${rigPath(rig.name)}/new`;
    else if (action === "resume") button.onclick = () => resume(rig.resumable_run);
    // By the second half of a double click, Continue has taken Pause's place, or the next prompt has come.
    else
      button.onclick = (click) =>
        (["continue", "confirm"].includes(action) && click.detail > 1) || command(rig, action);
  }
}

export function downloadLinks(run) {
  return Object.entries(DOWNLOADS).map(([file, label]) => {
    const link = element(
      "a",
      { className: "button", href: `${API}/${runPath(run)}/files/${file}`, download: "" },
      label,
    );
    link.onclick = (event) => {
      event.preventDefault();
      download(link, label);
    };
    return link;
  });
}

// Fetched here, not by the browser, so that a refusal shows its reason.
let downloading = false;
async function download(link, label) {
  if (downloading) return toast("Wait for the file that is being prepared.");
  downloading = true; // one at a time: a browser has few connections, and Stop needs one
  link.textContent = "Preparing…";
  try {
    const response = await fetch(link.href);
    if (!response.ok) throw new Error((await response.json()).detail);
    const address = URL.createObjectURL(await response.blob());
    const [, run, , file] = new URL(link.href).pathname.split("/").slice(-4).map(decodeURIComponent);
    element("a", { href: address, download: `${run}-${file}` }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60000);
  } catch (refusal) {
    toast(refusal.message);
  }
  link.textContent = label;
  downloading = false;
}
