// The command line that repeats a job.

import { writtenPercent } from "./numbers.js";

const WIDTH = 76;
const RENAMED = {
  "selection.method": "selection-method",
  "estimator.ratio": "ratio-on",
  "estimator.regression": "regression-on",
  "clusters.size": "cluster-size",
  "clusters.id": "cluster-id",
  "clusters.cost": "cluster-cost",
  "clusters.count": "cluster-count",
};
const GROUPS = ["estimator", "clusters", "options", "selection"];
// These flags would take a column called 2027 for a number.
const NUMBER_OR_COLUMN = ["cost", "response_rate"];
const FREE_TEXT = ["title", "seed", "sheet", "decimal", "delimiter"];

const quoted = (word) => (/^[\w%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
const path = (name) => quoted(name.startsWith("-") ? `./${name}` : name);
const flag = (name, text) => `--${name.replaceAll("_", "-")} ${quoted(String(text))}`;
// Beside an equals sign, only a plain name is safe from being split.
const isPlain = (name) => /^[\p{L}\p{N}_]([\p{L}\p{N}_. -]*[\p{L}\p{N}_.])?$/u.test(name);
const ifPlain = (names, flags) => (names.filter(Boolean).every(isPlain) ? flags.filter(Boolean) : null);

// Each function below gives the flags for a value, or null if flags cannot say it.
const together = (lists) => (lists.includes(null) ? null : lists.flat());

function ofField(name, value, spelt = name) {
  if (value === true) return [`--${spelt.replaceAll("_", "-")}`];
  if (FREE_TEXT.includes(name) || typeof value === "number") return [flag(spelt, value)];
  if (NUMBER_OR_COLUMN.includes(name) && !isNaN(value)) return null;
  if (name === "columns") {
    return ifPlain(
      Object.entries(value).flat(),
      Object.entries(value).map((pair) => flag(spelt, pair.join("="))),
    );
  }
  return [value].flat().some((item) => /[,"]|^\s|\s$/.test(item)) ? null : [flag(spelt, value)];
}

function ofVariable({ name, proportion, mean, of, per, ...more }) {
  const what = of
    ? flag("ratio", `${name}=${of}/${per}`)
    : flag("guess", `${name}=${mean ?? writtenPercent(proportion)}`);
  return ifPlain(
    [name, of, per],
    [what, ...Object.entries(more).map(([field, value]) => flag(field, `${name}=${value}`))],
  );
}

function ofTarget({ variable, domain, cv, margin_of_error: margin }) {
  const [measure, limit] = cv ? ["cv", writtenPercent(cv)] : ["margin_of_error", margin];
  let said = flag(measure, variable ? `${variable}=${limit}` : limit);
  if (domain) said = flag(cv ? "domain-cv" : "domain-margin", `${domain}=${limit}`);
  if (domain && variable) said = flag("target", `${measure}=${limit},variable=${variable},domain=${domain}`);
  return ifPlain([variable, domain], [said]);
}

const mainPart = ({ files }) => (files.units ? "units" : "strata");
const each = (object, of) => together(Object.entries(object).map(([name, value]) => of(name, value)));

function flagsOf(job, name, value) {
  if (name === "precision") return together(value.map(ofTarget));
  if (name === "residuals") {
    return each(value, (column, { sd }) => ifPlain([column], [flag("drift", `${column}=${writtenPercent(sd)}`)]));
  }
  if (name === "variables") {
    const columns = value.filter((variable) => typeof variable === "string");
    return together([columns.length ? ofField(name, columns) : [], ...value.slice(columns.length).map(ofVariable)]);
  }
  if (name === "files") {
    const spelt = (part, setting) => (part === mainPart(job) ? setting : `${part}-${setting}`);
    return each(value, (part, settings) => each(settings, (key, set) => ofField(key, set, spelt(part, key))));
  }
  if (GROUPS.includes(name)) return each(value, (key, inner) => ofField(key, inner, RENAMED[`${name}.${key}`]));
  return ofField(name, value);
}

function wrapped(pieces) {
  const lines = [pieces[0]];
  for (const piece of pieces.slice(1)) {
    if (lines.at(-1).length + piece.length < WIDTH) lines[lines.length - 1] += ` ${piece}`;
    else lines.push(`  ${piece}`);
  }
  return lines.join(" \\\n");
}

/** A result is named after the job's table, so that it never replaces it. */
export const fileName = (job, ending) => `${job.files[mainPart(job)].name.replace(/\.\w+(\.gz)?$/, "")}-${ending}`;

/** `files` are the names of the run's own, of which the command writes the main ones. */
export function commandOf(job, files) {
  const { [mainPart(job)]: table, ...others } = job.files;
  const pieces = [`strataplan ${job.command} ${path(table.name)}`];
  pieces.push(...Object.entries(others).map(([part, file]) => `--${part} ${path(file.name)}`));
  const rest = {};
  for (const [name, value] of Object.entries(job.request)) {
    const flags = flagsOf(job, name, value);
    if (flags) pieces.push(...flags);
    else rest[name] = value;
  }
  if (Object.keys(rest).length) pieces.push(flag("request", JSON.stringify(rest)));
  for (const [name, option] of [
    ["plan.xlsx", "-o"],
    ["report.html", "-o"],
    ["sample.csv", "--sample"],
  ]) {
    if (files.has(name)) pieces.push(`${option} ${path(fileName(job, name))}`);
  }
  return wrapped(pieces);
}
