// The plan's main figures, and how they have changed from run to run.

import { say } from "./activity.js";
import { commandOf } from "./command.js";
import { byId, make, tableRow } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { linkTo, message, showWarnings } from "./messages.js";
import { counted, written, writtenPercent } from "./numbers.js";
import { clearReport, showReport } from "./report.js";

let shown = null;

export const shownRun = () => shown;

export function clearResult() {
  shown = null;
  byId("result").hidden = true;
  byId("welcome").hidden = false;
  byId("run-rows").replaceChildren();
  clearReport();
}

function goalOf({ request, files }) {
  const target = ({ variable, domain, cv, margin_of_error: margin }) =>
    [cv ? `CV ${writtenPercent(cv)}` : `±${margin}`, variable && `for ${variable}`, domain && `by ${domain}`]
      .filter(Boolean)
      .join(" ");
  return [
    request.budget && `budget ${written(request.budget)}`,
    request.sample_size && counted(request.sample_size, "unit"),
    request.clusters?.count && `${counted(request.clusters.count, "cluster")} in each stratum`,
    files.units && files.strata && `the plan in ${files.strata.name}`,
    files.precision && `targets in ${files.precision.name}`,
    ...(request.precision ?? []).map(target),
  ]
    .filter(Boolean)
    .join("; ");
}

function changeOfCost(before, now) {
  if (now === before) return `The cost is unchanged at ${written(now)}.`;
  const step = Math.abs(now - before);
  const share = before > 0 ? ` (${writtenPercent(step / before, 3)})` : "";
  return `The cost is ${now > before ? "up" : "down"} by ${written(step)}${share}, from ${written(before)} to ${written(now)}.`;
}

const sumOf = (strata, field) => strata.reduce((sum, stratum) => sum + (stratum[field] ?? 0), 0);
const sizeOf = ({ strata, totals }) => totals?.sample_size ?? sumOf(strata, "sample_size");

/** A draw has no totals, and no cost. Within clusters, its strata are the clusters. */
function figuresOf({ answer, job }) {
  const { strata, totals = {}, estimates = [], sample, reserves } = answer;
  const judged = estimates.filter(({ met }) => typeof met === "boolean");
  const listed = job.request.within && strata.filter((cluster) => cluster.sample_size).length;
  const isDrawn = sample && !answer.totals && !sample[0]?.unit_weight;
  return {
    [isDrawn ? "Drawn" : "Units to select"]: sizeOf(answer),
    Clusters: totals.sampled_clusters ?? listed ?? (sumOf(strata, "sampled_clusters") || undefined),
    "In reserve": reserves?.length || undefined,
    Cost: totals.cost,
    Strata: listed ? undefined : strata.length,
    "Targets met": judged.length
      ? `${written(judged.filter(({ met }) => met).length)} of ${written(judged.length)}`
      : undefined,
  };
}

/** Returns a sentence that sums the run up. */
export async function showResult(run) {
  const { strata, totals, sample, warnings } = run.answer;
  const size = sizeOf(run.answer);
  const change =
    shown?.files.has("plan.json") && run.files.has("plan.json")
      ? changeOfCost(shown.answer.totals.cost, totals.cost)
      : "";
  const rows = byId("run-rows");
  rows.prepend(
    tableRow([rows.children.length + 1, goalOf(run.job), ...[strata.length, size, totals?.cost ?? "–"].map(written)]),
  );
  byId("runs").hidden = !shown;
  byId("welcome").hidden = true;
  byId("result").hidden = false;
  byId("next").hidden = !sample?.[0]?.unit_weight;
  byId("change").textContent = change;
  byId("command").textContent = commandOf(run.job, run.files);
  const figure = ([name, value]) => make("div", {}, make("dt", {}, name), make("dd", {}, written(value)));
  const figures = Object.entries(figuresOf(run)).filter(([, value]) => value !== undefined);
  byId("figures").replaceChildren(...figures.map(figure));
  const links = showWarnings(warnings).flatMap((place, at) => [at ? ", " : "", linkTo(place)]);
  byId("alerts").replaceChildren(
    links.length ? message("warning placed", "Before you use this, read the warnings at: ", ...links) : "",
  );
  offerDownloads(run);
  clearReport();
  byId("outputs").scrollTop = 0;
  // On a narrow screen the plan lies below the form. Later runs leave the user at the target being changed.
  if (!shown) byId("outputs").scrollIntoView();
  shown = run;
  if (run.report) await showReport(run.report);
  const outcome = change || `The sample is ${written(size)}${totals ? `, at a cost of ${written(totals.cost)}` : ""}.`;
  return warnings.length ? `${outcome} It has ${counted(warnings.length, "warning")}.` : outcome;
}

byId("copy").addEventListener("click", async () => {
  getSelection().selectAllChildren(byId("command"));
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    say("The command is copied.");
  } catch {
    // Browsers keep the clipboard from pages served without TLS.
    say("The command is selected. Copy it with your keyboard.");
  }
});
