// What the survey will measure: ticked columns, guesses and ratios.

import { frameColumns, offerColumns, valueColumns } from "./columns.js";
import { addEntry, all, byId, isShown, make } from "./dom.js";
import { placeFields, pointerTo, ticked } from "./fields.js";
import { sources } from "./sources.js";

const list = byId("entries");
const entries = () => [...list.children].filter(isShown);
const tickedColumns = () => (isShown(byId("variables")) ? ticked(byId("variables")) : []);
const kindOf = (entry) => entry.querySelector("select:not([data-kinds])")?.value;
let added = 0;

/** `kind` is "guess" or "ratio". */
export function addVariable(kind) {
  const entry = addEntry(list, kind, document.querySelector(`[data-adds=${kind}]`));
  entry.id = `variable-${++added}`;
  offerColumns(entry);
  return entry;
}

export const clearVariables = () => list.replaceChildren();

/** The columns that the variables are made of. */
export const measuredColumns = () => [
  ...tickedColumns(),
  ...entries().flatMap((entry) => all("[data-kinds]", entry).flatMap((select) => select.value || [])),
];

export const driftingColumns = () =>
  frameColumns().flatMap(({ name }) => (measuredColumns().includes(name) ? name : []));

/** Each has a `key` that outlasts a change of its `name`, and says whether it `isShare`. */
export function variables() {
  if (sources.main.part === "strata") {
    const { variables: names = [], columns = [] } = sources.main.preview?.as_strata ?? {};
    const isShare = (name) =>
      columns.some(({ read_as: field }) => [`proportion_${name}`, "proportion"].includes(field));
    return names.map((name) => ({ key: name, name, isShare: isShare(name) }));
  }
  const isShare = (name) => valueColumns().some((column) => column.name === name && column.share);
  return [
    ...tickedColumns().map((name) => ({ key: `column ${name}`, name, isShare: isShare(name) })),
    ...entries().map((entry) => ({
      key: entry.id,
      name: entry.querySelector("input").value.trim(),
      isShare: kindOf(entry) === "share",
    })),
  ];
}

function driftField(name) {
  const field = make("div", { className: "field short" }, make("label", {}, name), make("input"));
  Object.assign(field.dataset, { pointer: pointerTo("residuals", name), type: "drift", name: `Drift of ${name}` });
  field.lastChild.placeholder = "such as 20%";
  return field;
}

/** Entries follow the ticked columns in the request. Each column of the frame gets a field for its drift. */
export function refreshVariables() {
  entries().forEach((entry, at) => {
    placeFields(entry, (entry.dataset.pointer = pointerTo("variables", tickedColumns().length + at)));
    for (const field of all("[data-kind]", entry)) field.hidden = field.dataset.kind !== kindOf(entry);
  });
  const present = [...byId("residuals").children];
  const kept = (field) => present.find(({ dataset }) => dataset.pointer === field.dataset.pointer) ?? field;
  const wanted = driftingColumns().map(driftField).map(kept);
  const isSame = wanted.length === present.length && wanted.every((field) => present.includes(field));
  if (!isSame) byId("residuals").replaceChildren(...wanted);
}

for (const button of all("[data-adds]")) {
  button.addEventListener("click", () => addVariable(button.dataset.adds).querySelector("input").focus());
}
