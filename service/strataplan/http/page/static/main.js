// What each of the user's actions sets going.

import { perform, say } from "./activity.js";
import { Refusal } from "./api.js";
import { offerColumns } from "./columns.js";
import { byId, make } from "./dom.js";
import { EXAMPLES, exampleFile, fillIn } from "./examples.js";
import { answers, fitForm, forgetChoices, readJob, refreshForm, sourcesInUse } from "./form.js";
import { askForKey } from "./key.js";
import { clearMessages, showWarnings } from "./messages.js";
import { loadMethods } from "./methods.js";
import { clearResult, showResult, shownRun } from "./result.js";
import { runOf } from "./run.js";
import { looksLikeStrata, sources } from "./sources.js";

const { main } = sources;

function isStated(job) {
  try {
    const now = readJob();
    const hasSameFiles = Object.entries(now.files).every(([part, file]) => file === job.files[part]);
    return hasSameFiles && JSON.stringify(now) === JSON.stringify(job);
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

function refresh() {
  refreshForm();
  byId("stale").hidden = !shownRun() || isStated(shownRun().job);
}

async function read(source, signal) {
  const isNewFile = source === main && !main.preview;
  clearMessages();
  say("Reading the file…");
  await source.read(signal);
  fitForm(isNewFile);
  refresh();
  showWarnings(source.preview.warnings);
  return "The file is read.";
}

async function open(source, file, signal) {
  signal.throwIfAborted();
  if (source === main) {
    if (file?.isExample || main.file?.isExample) forgetChoices();
    clearResult();
  }
  source.hold(file);
  source.find(".reading").open = source === main && !file?.isExample;
  clearMessages();
  offerColumns(source === main ? source.element : document);
  refresh();
  return source.isUnread ? read(source, signal) : "";
}

async function run(signal) {
  clearMessages();
  for (const source of sourcesInUse()) if (source.isUnread) await read(source, signal);
  say("Working…");
  const finished = await runOf(readJob(), signal);
  clearMessages();
  const outcome = await showResult(finished);
  refresh();
  return outcome;
}

async function tryExample(example, signal) {
  [answers.have.value, answers.task.value] = [example.have, "design"];
  for (const [part, name] of Object.entries(example.files)) {
    await open(sources[part], await exampleFile(name, signal), signal);
  }
  fillIn(example);
  refresh();
  return run(signal);
}

/** A file dropped before the first question is answered is taken for what it looks like. */
const give = (source, file) =>
  perform(async (signal) => {
    const isUnasked = !answers.have.value;
    answers.have.value ||= "units";
    refresh();
    const outcome = await open(source, await source.copyOf(file), signal);
    if (isUnasked && looksLikeStrata()) answers.have.value = "strata";
    refresh();
    return outcome;
  });

for (const source of Object.values(sources)) {
  const input = source.find("[type=file]");
  source.find(".choose").addEventListener("click", () => input.click());
  source.find(".again").addEventListener("click", () => perform((signal) => read(source, signal)));
  source.find(".remove").addEventListener("click", () => {
    source.find(".choose").focus();
    perform((signal) => open(source, null, signal));
  });
  input.addEventListener("change", () => {
    const [file] = input.files;
    // So that the same file, once mended, can be chosen again.
    input.value = "";
    if (file) give(source, file);
  });
}

for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragover");
    const part = event.target.closest?.("[data-part]")?.dataset.part ?? "main";
    if (name === "drop") give(sources[part], event.dataTransfer.files[0]);
  });
}

for (const [name, example] of Object.entries(EXAMPLES)) {
  const onclick = () => perform((signal) => tryExample(example, signal));
  byId("examples").append(make("button", { type: "button", className: "quiet", onclick }, name));
}

byId("steps").addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target.id === "job-form") perform(run);
  if (event.target.id === "file-form" && main.file) perform((signal) => read(main, signal));
});
byId("steps").addEventListener("change", refresh);
byId("steps").addEventListener("click", ({ target }) => target.type === "button" && refresh());
byId("steps").addEventListener("input", ({ target }) => ["text", "textarea"].includes(target.type) && refresh());

refresh();
// Any other failure will show with the first file.
loadMethods().catch((error) => error.code === "unauthorized" && askForKey());
