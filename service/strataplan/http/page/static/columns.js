// The files' own headings, offered wherever the form asks for a column.

import { all, byId, make } from "./dom.js";
import { ticked } from "./fields.js";
import { counted } from "./numbers.js";
import { sources } from "./sources.js";

// Numbers with more values than this are seldom codes of groups.
const MOST_CODES = 30;
const LIKE_AN_ID = /(^|[\W_])(id|key|code|no|nr)$|^id[\W_]/i;

export const frameColumns = () => sources.main.preview?.columns ?? [];
const historyColumns = () => sources.history.preview?.columns ?? [];
const isIn = (columns, { name }) => columns.some((column) => column.name === name);
/** A variable is a column of the frame, or else of its history. */
export const valueColumns = () => [...frameColumns(), ...historyColumns().filter((one) => !isIn(frameColumns(), one))];

const rowCount = () => sources.main.preview.row_count;
const isUnique = (column) => frameColumns().includes(column) && column.distinct === rowCount();
const isSerial = (column) => isUnique(column) && column.examples.every((text) => /^\d+(\.0+)?$/.test(text));
const isCode = (column) => LIKE_AN_ID.test(column.name) || (isSerial(column) && column === frameColumns()[0]);
const isAmount = (column) => column.kind === "numbers" && !isCode(column);
const isFlag = (column) => column.kind === "yes or no";

/** Whether the page may tick it unasked. Unique whole numbers may be ids, whatever they are called. */
export const isSafeToCut = (column) => isAmount(column) && !isSerial(column) && column.distinct > 2;

// By `data-kinds`: the columns to offer, and which of them are likely.
const KINDS = {
  any: [frameColumns, () => true],
  ids: [frameColumns, isUnique],
  flags: [frameColumns, isFlag],
  numbers: [frameColumns, isAmount],
  groups: [frameColumns, (one) => one.distinct <= Math.min(rowCount() / 2, isAmount(one) ? MOST_CODES : Infinity)],
  values: [
    valueColumns,
    (one) => (isAmount(one) || isFlag(one)) && (isIn(frameColumns(), one) || one.name !== "weight"),
  ],
  shared: [frameColumns, (one) => isIn(historyColumns(), one) && !isCode(one) && (isAmount(one) || !isUnique(one))],
  history: [historyColumns, isAmount],
};

function offerBoxes(field, likely, others) {
  const chosen = ticked(field);
  const box = (value) => make("input", { type: "checkbox", value, checked: chosen.includes(value) });
  const chips = (names) =>
    make("div", { className: "chips" }, ...names.map((name) => make("label", {}, box(name), name)));
  const open = others.some((name) => chosen.includes(name));
  const folded = make("details", { open }, make("summary", {}, counted(others.length, "other column")), chips(others));
  field.querySelector(".choices").replaceChildren(chips(likely), others.length ? folded : "");
}

function offerOptions(select, likely, others) {
  const chosen = select.value;
  const options = (names) => names.map((name) => new Option(name, name, false, name === chosen));
  const rest = others.length ? [make("optgroup", { label: "Other columns" }, ...options(others))] : [];
  select.replaceChildren(select.options[0], ...options(likely), ...rest);
}

/** Any column may be chosen, since the service then says what is wrong with it. Choices already made are kept. */
export function offerColumns(within = document) {
  for (const chooser of all("[data-kinds]", within)) {
    const [columns, isLikely] = KINDS[chooser.dataset.kinds];
    const names = (likely) => columns().flatMap((one) => (Boolean(isLikely(one)) === likely ? one.name : []));
    (chooser.matches("select") ? offerOptions : offerBoxes)(chooser, names(true), names(false));
  }
}

export function tick(field, names) {
  for (const box of all("input", field)) box.checked = names.includes(box.value);
}

export const idsRepeat = () => frameColumns().some((one) => one.name === byId("id-column").value && !isUnique(one));

/** A saved plan has its own column of ids, and another would give another sample from the same seed. */
export function suggestId(isPlanned) {
  const unique = isPlanned ? [] : frameColumns().filter(isUnique);
  byId("id-column").value = (unique.find(isCode) ?? unique.find(({ kind }) => kind === "labels"))?.name ?? "";
}
