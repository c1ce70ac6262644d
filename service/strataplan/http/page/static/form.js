// The form as a whole: what applies, its first values, and the job that it states.

import { Refusal } from "./api.js";
import { frameColumns, idsRepeat, isSafeToCut, offerColumns, suggestId, tick } from "./columns.js";
import { all, byId, isShown, setOptions } from "./dom.js";
import { explainFields, readFields, ticked } from "./fields.js";
import { bestMethod, chosenMethod, offerMethods } from "./methods.js";
import { looksLikeStrata, sources } from "./sources.js";
import { EACH_STRATUM, addTarget, clearTargets, readTargets, refreshTargets } from "./targets.js";
import { clearVariables, driftingColumns, measuredColumns, refreshVariables, variables } from "./variables.js";

// By task: its route, its command, and its button.
const TASKS = {
  design: ["v1/frames/designs", "design", "Make the plan"],
  allocate: ["v1/allocations", "allocate", "Make the plan"],
  verify: ["v1/frames/verifications", "verify", "Verify the plan"],
  draw: ["v1/frames/samples", "draw", "Draw the sample"],
  finish: ["v1/frames/samples", "draw", "Draw the units"],
};
// Controls whose being filled in is a fact for `data-when`.
const SWITCHES = ["cost-column", "rate-column", "ratio-column", "selection", "take"];

const { main } = sources;
const form = byId("job-form");
export const answers = byId("file-form").elements;
let headings = null;
let cutsAreChosen = false;
let idIsChosen = false;

const have = () => answers.have.value;
const task = () => (have() === "strata" ? "allocate" : answers.task.value);
const goal = () => form.elements.goal.value;
const isClustered = () => have() === "clusters" || (task() === "design" && byId("cluster-column").value);
const hasTargets = () => goal() === "precision" || (goal() !== "count" && byId("balance").checked);
// A CV needs a mean.
const lacksMeans = () => main.preview.as_strata?.columns.every((column) => !/^(mean|proportion)/.test(column.read_as));

function domains() {
  const each = (name) => [name, `Each ${name}`];
  if (have() !== "strata") return ticked(byId("domains")).map(each);
  const { domains: named = [], columns = [] } = main.preview.as_strata ?? {};
  const spare = columns.filter((column) => column.heading && !column.read_as).map((column) => column.heading);
  return [...named.map(each), [EACH_STRATUM, "Each stratum"], ...spare.map(each)];
}

/** Show the elements whose conditions all hold. */
function showWhatApplies() {
  const selection = byId("selection").value;
  const facts = {
    [have()]: true,
    [task()]: true,
    [goal()]: true,
    ...Object.fromEntries(SWITCHES.map((id) => [id, byId(id).value])),
    asked: have(),
    read: main.preview,
    example: main.file?.isExample,
    unrecognised: !main.preview?.as_strata,
    "like-strata": looksLikeStrata(),
    measuring: task() === "design" || (task() === "verify" && have() === "units"),
    clustered: isClustered(),
    "ids-repeat": idsRepeat(),
    history: sources.history.preview,
    variables: variables().length,
    measured: measuredColumns().length,
    drifting: driftingColumns().length,
    cuts: isShown(byId("cut-by")) && ticked(byId("cut-by")).length,
    targets: hasTargets(),
    "target-file": sources.precision.file,
    "follows-one": variables().length > 1 && chosenMethod()?.parameters.includes("variable"),
    systematic: selection === "systematic" || (!selection && isClustered()),
    "by-size": isClustered() || (selection && byId("size-column").value),
  };
  const holds = (name) => (name.startsWith("!") ? !facts[name.slice(1)] : facts[name]);
  for (const element of all("[data-when]")) element.hidden = !element.dataset.when.split(" ").every(holds);
}

export function refreshForm() {
  const part = have() === "strata" ? "strata" : "units";
  if (main.part !== part) main.sendAs(part);
  // Some facts follow from what is shown, such as the variables, and then the cuts.
  for (let pass = 0; pass < 3; pass++) {
    for (const chips of all(".chips:has([hidden] > :checked)")) chips.querySelector("input").checked = true;
    showWhatApplies();
  }
  if (main.preview) {
    refreshVariables();
    refreshTargets(variables(), domains());
    setOptions(
      byId("followed"),
      variables().map(({ name }) => [name, name]),
    );
    offerMethods(goal(), hasTargets());
  }
  byId("selection").options[0].text =
    task() !== "design" ? "As planned" : isClustered() ? "The usual" : "Simple random";
  byId("id-column").options[0].text = task() === "draw" ? "As planned" : "None: row numbers";
  byId("run").textContent = TASKS[task()][2];
  explainFields();
}

/** Fit the form to the file just read. A mended file, with the same headings, keeps the choices made. */
export function fitForm(isNewFile) {
  const read = JSON.stringify([have(), ...frameColumns().map(({ name }) => name)]);
  const startsAfresh = headings === null || (isNewFile && read !== headings);
  headings = read;
  if (startsAfresh) for (const source of Object.values(sources)) if (source !== main) source.hold(null);
  offerColumns();
  if (startsAfresh) {
    form.reset();
    cutsAreChosen = idIsChosen = false;
    if (have() === "strata" && lacksMeans()) form.elements.goal.value = "sample_size";
    suggestId(task() === "draw");
    byId("seed").value = crypto.getRandomValues(new Uint32Array(1))[0];
    clearVariables();
    clearTargets();
    refreshForm();
    addTarget();
  }
  refreshForm();
}

export function forgetChoices() {
  headings = null;
}

export const sourcesInUse = () => Object.values(sources).filter(({ element }) => isShown(element));

function readFiles() {
  const lacking = sourcesInUse().find(({ file, element }) => !file && "required" in element.dataset);
  if (lacking) throw new Refusal([{ pointer: `/${lacking.part}`, message: "Choose this file." }]);
  return Object.fromEntries(sourcesInUse().flatMap(({ part, file }) => (file ? [[part, file]] : [])));
}

/** The job that the form states, in the shape that `post` takes, with the `command` that does it. */
export function readJob() {
  const [files, request] = [readFiles(), readFields(byId("steps"))];
  if (task() === "design" && !request.variables && (goal() === "budget" || hasTargets())) {
    const message = have() === "units" ? "Choose a column, or add a guess." : "Add a guess.";
    throw new Refusal([{ pointer: "/variables", message }]);
  }
  if (isShown(byId("second-id")) && byId("second-id").value) request.id = [request.id, byId("second-id").value];
  if (isShown(byId("targets"))) request.precision = readTargets();
  // A margin is on the mean, as it is anyway for a guess or a ratio.
  const hasTotals = request.variables?.some((variable) => typeof variable === "string") ?? true;
  if (hasTotals && request.precision?.some((target) => target.margin_of_error)) {
    request.options = { ...request.options, estimand: "mean" };
  }
  const [route, command] = TASKS[task()];
  if (task() !== "allocate") return { route, command, files, request };
  const method = chosenMethod()?.name ?? bestMethod(goal(), hasTargets(), variables().length);
  return { route: `${route}/${method}`, command: `${command} ${method}`, files, request };
}

byId("cut-by").addEventListener("change", () => (cutsAreChosen = true));
byId("id-column").addEventListener("change", () => (idIsChosen = true));
byId("file-form").addEventListener("change", ({ target }) => {
  if (target.name === "task" && !idIsChosen) suggestId(task() === "draw");
});

// Until the user says otherwise, the frame is cut on the first variable chosen.
byId("variables").addEventListener("change", () => {
  const chosen = ticked(byId("variables"));
  if (cutsAreChosen || ticked(byId("cut-by")).some((name) => chosen.includes(name))) return;
  tick(byId("cut-by"), [frameColumns().find((column) => chosen.includes(column.name) && isSafeToCut(column))?.name]);
});

byId("domains").addEventListener("change", ({ target: box }) => {
  refreshForm();
  if (box.checked) addTarget(box.value);
});
