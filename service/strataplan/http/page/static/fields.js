// The form's fields, read into a request. The markup gives each one's place and type.

import { Refusal } from "./api.js";
import { all, isShown, make } from "./dom.js";
import { Slip, number, proportion, reading, share, writtenPercent } from "./numbers.js";

export const CONTROLS = "input:not([hidden]), select, textarea";

const lines = (text) =>
  text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);

function rows(text) {
  if (!/^[\d\s,;]+$/.test(text)) throw new Slip("Write the rows’ numbers with commas between them, such as 2, 14.");
  return text.match(/\d+/g)?.map(Number);
}

function pair(line) {
  const sides = line.match(/^(.+?)\s*=\s*(.+)$/);
  if (!sides) throw new Slip("Write each line as: population = the heading in your file");
  return sides.slice(1);
}

const SHARES = { proportion, rate: (text) => proportion(text, (bare) => bare === 1), drift: share };
const FROM_TEXT = {
  ...SHARES,
  drift: (text) => ({ sd: share(text), power: 1 }),
  text: (text) => text.trim(),
  choice: (text) => text,
  "list-of-one": (text) => [text],
  number,
  lines,
  rows,
  pairs: (text) => Object.fromEntries(lines(text).map(pair)),
};

export const ticked = (field) => all("input:checked", field).map((box) => box.value);

/** Undefined for a field left blank. */
function valueOf(field) {
  const { type, required } = field.dataset;
  const control = field.querySelector(CONTROLS);
  if (type === "names") return ticked(field).length ? ticked(field) : undefined;
  if (type === "flag") return control.checked || undefined;
  if (control.matches("select") ? control.value : control.value.trim()) return FROM_TEXT[type](control.value);
  if (required !== undefined) throw new Slip(control.matches("select") ? "Choose a column." : "Fill this in.");
}

export const pointerTo = (...steps) =>
  steps.map((step) => `/${String(step).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");

/** Give the fields of a template their places under `pointer`. */
export function placeFields(within, pointer) {
  for (const field of all("[data-field]", within)) field.dataset.pointer = `${pointer}/${field.dataset.field}`;
}

function put(request, pointer, value) {
  const steps = pointer
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  const last = steps.pop();
  // With no prototype, a column may be called anything.
  const child = (parent, step) => (parent[step] ??= step === "variables" ? [] : Object.create(null));
  steps.reduce(child, request)[last] = value;
}

/** Read each field with `read`, and refuse all the slips at once. */
export function readEach(fields, read) {
  const faults = [];
  for (const field of fields) {
    try {
      read(field);
    } catch (error) {
      if (!(error instanceof Slip)) throw error;
      faults.push({ pointer: field.dataset.pointer, message: error.message });
    }
  }
  if (faults.length) throw new Refusal(faults);
}

/** What the fields say. One that is hidden does not apply. */
export function readFields(within) {
  const request = {};
  readEach(all("[data-type]", within).filter(isShown), (field) => {
    const value = valueOf(field);
    if (value !== undefined) put(request, field.dataset.pointer, value);
  });
  return request;
}

let labelled = 0;

/** Tie each new field's label to its control, and say how each share that lacks its % sign is read. */
export function explainFields() {
  for (const label of all(".field > label:not([for])")) {
    const [control, { type }] = [label.parentElement.querySelector(CONTROLS), label.parentElement.dataset];
    label.htmlFor = control.id ||= `field-${++labelled}`;
    if (type === "number" || type in SHARES) control.inputMode = "decimal";
    if (type in SHARES) control.after(make("output", { className: "hint" }));
  }
  for (const output of all(".field > output")) {
    const [typed, read] = [output.previousElementSibling.value, SHARES[output.parentElement.dataset.type]];
    output.value = /^\s*$|%/.test(typed) ? "" : reading(() => `Read as ${writtenPercent(read(typed))}`);
  }
}
