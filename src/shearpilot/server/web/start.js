// The form that starts a test. Each field's name is its key in the plan.

import { get, post, rigPath } from "./api.js";
import { element, fill, fromTemplate } from "./dom.js";

const USUAL_STRESSES_KPA = [50, 100, 200];

export function startView(name) {
  const root = fromTemplate("start");
  const stresses = root.querySelector(".stresses .inputs");
  const choice = root.querySelector("#saved select");
  const procedure = root.querySelector("#procedure");
  const saved = new Map();
  const complain = (refusal) => fill(root, { problem: refusal.message });
  fill(root, { title: `New test on ${name}` });

  function addStage(value) {
    const input = element("input", { type: "number", step: "any", min: 0.5, required: true, value });
    stresses.append(element("label", {}, element("span", {}, `Stage ${stresses.children.length + 1}, kPa`), input));
  }
  for (const value of USUAL_STRESSES_KPA) addStage(value);
  root.querySelector("#more").onclick = () => addStage(2 * stresses.lastChild.control.value || "");
  root.querySelector("#fewer").onclick = () => stresses.children.length > 1 && stresses.lastChild.remove();

  // The soil type sets a drained rate, so one of the two is needed. A simulator has no specimen to spoil.
  const [soil, rate] = [root["specimen.soil_type"], root["shear.rate_mm_per_min"]];
  soil.required = true;
  rate.oninput = () => {
    soil.required = !rate.value;
  };
  get(rigPath(name)).then((rig) => {
    if (rig.simulated) soil.value ||= "clean_sand";
    const unfinished = "This rig has an unfinished test. Once a new one starts, that one cannot be resumed here.";
    fill(root, { warning: rig.resumable_run && unfinished });
  }, complain);

  get("plans", 30000).then((plans) => {
    for (const { name, plan, problem } of plans) {
      saved.set(name, plan);
      choice.append(
        element(
          "option",
          { value: name, disabled: !plan, title: problem ?? "" },
          plan ? name : `${name} (has an error)`,
        ),
      );
    }
    root.querySelector("#saved").hidden = !plans.length;
  }, complain);
  choice.onchange = () => {
    const plan = saved.get(choice.value);
    procedure.hidden = procedure.disabled = Boolean(plan);
    fill(root, { savedPlan: plan && summary(plan) });
  };

  // Enter in a field must not start a motor on a half-filled form.
  root.onkeydown = (event) => {
    if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
  };

  root.onsubmit = async (event) => {
    event.preventDefault();
    const plan = structuredClone(saved.get(choice.value)) ?? {
      stages: [...stresses.querySelectorAll("input")].map((input) => ({
        normal_stress_kpa: input.valueAsNumber,
      })),
      residual: root.querySelector("#residual").checked ? {} : null,
    };
    for (const field of root.querySelectorAll("[name]:enabled")) enter(plan, field);
    const go = root.querySelector("#go");
    go.disabled = true;
    await post(`${rigPath(name)}/runs`, { plan }).then(() => {
      location.hash = `#/${rigPath(name)}`;
    }, complain);
    go.disabled = false;
  };
  return { root };
}

function enter(plan, field) {
  if (!field.value.trim()) return;
  const path = field.name.split(".");
  const key = path.pop();
  const table = path.reduce((outer, part) => {
    outer[part] ??= {};
    return outer[part];
  }, plan);
  table[key] =
    field.type === "number" ? field.valueAsNumber / ("percent" in field.dataset ? 100 : 1) : field.value.trim();
}

function summary({ box, stages, residual }) {
  const stressesKpa = stages.map((stage) => stage.normal_stress_kpa).join(", ");
  return `${box.size_mm} mm ${box.shape ?? "square"} box, at ${stressesKpa} kPa${residual ? ", then the residual strength" : ""}.`;
}
