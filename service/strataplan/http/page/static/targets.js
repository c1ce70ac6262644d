// The list of precision targets.

import { Refusal } from "./api.js";
import { addEntry, byId, setOptions } from "./dom.js";
import { pointerTo, readEach } from "./fields.js";
import { Slip, hundredths, number, reading, shareLimit, writtenPercent } from "./numbers.js";

export const EACH_STRATUM = "id";
const MARGIN = "margin_of_error";

const list = byId("targets");
const rows = () => [...list.children];
const part = (row, name) => row.querySelector(`.${name}`);
const typedIn = new WeakSet();
let variables = [];
let offered = { variable: [], domain: [] };

function offerIn(row) {
  for (const [name, options] of Object.entries(offered)) setOptions(part(row, name), options);
}

/** Without a `limit`, it has the usual one for its variables until the user sets another. */
export function addTarget(domain = "", limit = "", measure = "cv") {
  const row = addEntry(list, "target", byId("add-target"));
  offerIn(row);
  for (const [name, value] of Object.entries({ domain, limit, measure })) part(row, name).value = value;
  if (limit) typedIn.add(row);
  for (const name of ["measure", "limit"]) part(row, name).addEventListener("input", () => typedIn.add(row));
  // A CV is no guide to a margin.
  part(row, "measure").addEventListener("change", () => (part(row, "limit").value = ""));
  return row;
}

export const clearTargets = () => list.replaceChildren();

const variablesOf = (row) => variables.filter(({ key }) => ["", key].includes(part(row, "variable").value));
const isOnShares = (row) => variablesOf(row).length > 0 && variablesOf(row).every(({ isShare }) => isShare);

/** The limit as the request takes it, and in words with its unit. */
function limitOf(row) {
  const typed = part(row, "limit").value.replace(/^\s*(±|\+\/?-)/, "");
  if (!typed.trim()) throw new Slip("Write the limit.");
  if (part(row, "measure").value === "cv") return [shareLimit(typed), `A CV of ${writtenPercent(shareLimit(typed))}`];
  if (isOnShares(row)) return [shareLimit(typed), `±${hundredths(shareLimit(typed))} percentage points`];
  if (variablesOf(row).some(({ isShare }) => isShare))
    throw new Slip("Shares and amounts have different units. Choose the variable that this margin is for.");
  if (typed.includes("%")) throw new Slip("This margin is in the variable’s own unit. For a percentage, choose CV.");
  return [number(typed), `±${number(typed)} on the mean, in the variable’s own unit`];
}

/** `domains` are [name, text] pairs. A target goes with its variable or domain, so that it never comes to mean another. */
export function refreshTargets(given, domains) {
  variables = given;
  const next = {
    variable: [["", "Every variable"], ...variables.map(({ key, name }) => [key, name])],
    domain: [["", "Overall"], ...domains],
  };
  const isChanged = JSON.stringify(next) !== JSON.stringify(offered);
  const isOffered = (row, name) => next[name].some(([value]) => value === part(row, name).value);
  offered = next;
  for (const row of rows()) {
    if (!isOffered(row, "variable") || !isOffered(row, "domain")) row.remove();
    if (isChanged) offerIn(row);
    if (!typedIn.has(row)) {
      part(row, "measure").value = isOnShares(row) ? MARGIN : "cv";
      part(row, "limit").value = part(row, "domain").value && !isOnShares(row) ? "10%" : "5%";
    }
    row.querySelector("output").value = reading(() => limitOf(row)[1]);
  }
}

function targetOf(row) {
  const [key, domain, measure] = ["variable", "domain", "measure"].map((name) => part(row, name).value);
  const [limit] = limitOf(row);
  if (limit === 0) throw new Slip("Write a limit above 0.");
  return { ...(key && { variable: variablesOf(row)[0].name }), ...(domain && { domain }), [measure]: limit };
}

/** The request's `precision`. A later entry wins there, so those for one variable go last. */
export function readTargets() {
  if (!rows().length) throw new Refusal([{ pointer: "/precision", message: "Add a target." }]);
  const rank = (row) => 2 * Boolean(part(row, "domain").value) + Boolean(part(row, "variable").value);
  const ordered = rows().sort((a, b) => rank(a) - rank(b));
  ordered.forEach((row, at) => (row.dataset.pointer = pointerTo("precision", at)));
  const targets = new Map();
  readEach(ordered, (row) => {
    const target = targetOf(row);
    const estimate = JSON.stringify([target.variable, target.domain]);
    if (targets.has(estimate)) throw new Slip("Another target has this variable and domain. Change or remove one.");
    targets.set(estimate, target);
  });
  return [...targets.values()];
}

byId("add-target").addEventListener("click", () => part(addTarget(), "variable").focus());
