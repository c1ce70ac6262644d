// Refusals and warnings, each beside the field or the file that it is about.

import { all, byId, isShown, make, unfold } from "./dom.js";
import { CONTROLS } from "./fields.js";

// A fault in a column can come once for every row.
const FAULTS_IN_VIEW = 3;
const ABOUT_A_FILE = /^In the (\w+) file: /;
// A warning has no pointer. One that is not listed here is shown above the plan.
const WARNINGS_AT = {
  "/variables": ["missing_values", "borrowed_spread", "no_spread", "codes_as_numbers", "unsteady_ratio"],
  "/domains": ["missing_labels", "similar_labels"],
  "/cut_by": ["missing_cut_values"],
  "/residuals": ["fitted_to_frame"],
  "/predictors": ["predictor_unused"],
  "/history_weight": ["history_unweighted"],
  "/assurance": ["small_pilot"],
  "/precision": ["near_census", "loose_target", "target_replaced", "targets_missed", "no_target"],
  "/budget": ["budget_unspent", "budget_exceeded"],
  "/options/min_respondents": ["few_respondents", "uncertain_response", "unequal_weights"],
  "/options/min_per_stratum": ["single_unit_sample", "unsampled_stratum"],
  "/id": ["row_ids"],
  "/selection/method": ["other_scheme"],
  "/selection/min_size": ["never_selected"],
};
// The service quotes a user's text, and puts its own names in backticks: a field, a dotted path, or a JSON member.
const QUOTED_OR_CODE = /((?<!\w)'(?:[^'\\]|\\.)*'|(?<!\w)"(?:[^"\\]|\\.)*"|`[^`]+`)/;
const MEMBER = /^\{?"(\w+)": (.*?)\}?$/;
// Names that have no field of their own.
const WORDS = new Map(
  Object.entries({ cv: "CV", margin_of_error: "margin of error", verify: "“Verify a saved plan”" }),
);

const places = () => all("[data-pointer]").filter(isShown);
const nameOf = (place) => place.dataset.name ?? place.querySelector("legend, label")?.textContent;
const holds = (place, pointer) => `${pointer}/`.startsWith(`${place.dataset.pointer}/`);

/** The innermost place that holds the pointer. Of two fields for one value, the later is the one in use. */
function placeOf(pointer) {
  const around = places().filter((place) => holds(place, pointer) || holds(place, pointer.replace(/^\/files/, "")));
  const depth = (place) => place.dataset.pointer.length;
  const isEmptyFile = (place) => place.matches(".notes") && place.parentElement.querySelector(".settings").hidden;
  return around.sort((a, b) => depth(a) - depth(b) || isEmptyFile(b) - isEmptyFile(a)).at(-1);
}

const controlOf = (place) =>
  place.querySelector(":scope > input:not([hidden]), :scope > .row > input") ?? place.querySelector(CONTROLS);

function goTo(place) {
  unfold(place);
  const message = place.querySelector(":scope > .message");
  (controlOf(place) ?? message)?.focus({ preventScroll: true });
  (message ?? place).scrollIntoView({ block: "center" });
}

export const linkTo = (place) =>
  make("button", { type: "button", className: "quiet", onclick: () => goTo(place) }, nameOf(place));

/** Of the fields whose pointers end so: one beside the message's own, or else the outermost. */
function placeNamed(ending, pointer) {
  const parent = (path) => path.replace(/^\/files|\/[^/]*$/g, "");
  const isBeside = ({ dataset }) => parent(dataset.pointer) && `${pointer}/`.includes(`${parent(dataset.pointer)}/`);
  const fitting = places().filter((place) => place.dataset.pointer.endsWith(ending) && nameOf(place));
  const depth = (place) => place.dataset.pointer.split("/").length;
  return fitting.find(isBeside) ?? fitting.sort((a, b) => depth(b) - depth(a)).at(-1);
}

/** The service's name for a field becomes a link with the page's name for it. */
function inPageWords(code, pointer) {
  // Under these, a bare name is a column of the table.
  const isColumn = /^\/(strata|precision)\b/.test(pointer) && ["variable", "sample_size", "cost", "id"].includes(code);
  let [place, path, value] = [!isColumn && placeNamed(`/${code.replaceAll(".", "/")}`, pointer), "", ""];
  for (let member = code.match(MEMBER); member; member = member[2].match(MEMBER)) {
    const inner = placeNamed((path += `/${member[1]}`), pointer);
    if (inner) [place, value] = [inner, member[2].replace(/\}+$/, (end) => (member[2][0] === "{" ? end[0] : ""))];
  }
  if (!place) return [WORDS.get(code) ?? make("code", {}, code)];
  const isWorthShowing = value && value !== "true" && !value.includes("…");
  return [linkTo(place), isWorthShowing ? ` (${value.replace(/^\[|\]$/g, "")})` : ""];
}

function worded(text, pointer) {
  const isCode = (piece, at) => at % 2 === 1 && piece.startsWith("`");
  return text
    .split(QUOTED_OR_CODE)
    .flatMap((piece, at) => (isCode(piece, at) ? inPageWords(piece.slice(1, -1), pointer) : piece));
}

let made = 0;

export const message = (kind, ...content) =>
  make("p", { className: `message ${kind}`, id: `message-${++made}`, tabIndex: -1 }, ...content);

/** Returns the places used. */
function show(kind, notes) {
  const byPlace = new Map();
  for (const { pointer, lead, text } of notes) {
    const place = placeOf(pointer) ?? byId("general");
    const shown = message(kind, lead ? make("strong", {}, `${lead}: `) : "", ...worded(text, pointer));
    byPlace.set(place, [...(byPlace.get(place) ?? []), shown]);
  }
  for (const [place, shown] of byPlace) {
    const folded = kind === "fault" ? shown.splice(FAULTS_IN_VIEW) : [];
    for (const note of shown) note.classList.add("placed");
    place.append(...shown);
    if (folded.length)
      place.append(make("details", { className: "placed" }, make("summary", {}, "More faults"), ...folded));
    unfold(place);
    const control = place.dataset.pointer && controlOf(place);
    control?.setAttribute("aria-describedby", shown.map((note) => note.id).join(" "));
    if (kind === "fault") control?.setAttribute("aria-invalid", "true");
  }
  return [...byPlace.keys()];
}

export function clearMessages(within = document) {
  for (const shown of all(".placed", within)) shown.remove();
  for (const control of all("[aria-describedby]", within)) {
    control.removeAttribute("aria-describedby");
    control.removeAttribute("aria-invalid");
  }
}

export function showFaults(faults) {
  const notes = faults.map(({ pointer, file, row, column, message: text }) => ({
    pointer: file ? `/${file}` : (pointer ?? ""),
    lead: [row && `Row ${row}`, column && `${row ? "column" : "Column"} ${column}`].filter(Boolean).join(", "),
    text,
  }));
  goTo(show("fault", notes)[0]);
}

/** Returns the fields that now have a warning beside them. */
export function showWarnings(warnings) {
  const notes = warnings.map(({ code, message: text }) => {
    const part = text.match(ABOUT_A_FILE)?.[1];
    const listed = Object.keys(WARNINGS_AT).find((pointer) => WARNINGS_AT[pointer].includes(code));
    return {
      pointer: part ? `/${part}` : (listed ?? ""),
      lead: "Warning",
      text: text.replace(ABOUT_A_FILE, ""),
    };
  });
  return show("warning", notes).filter((place) => place.dataset.pointer);
}
