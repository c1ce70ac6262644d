// The user's files: holding each, having the service read it, and showing how it was read.

import { Refusal, parsed, post } from "./api.js";
import { all, byId, tableRow } from "./dom.js";
import { placeFields, readFields } from "./fields.js";
import { counted } from "./numbers.js";

/** The element with `data-part`, and its file. */
class Source {
  file = null;
  preview = null;
  #previewedWith;

  constructor(element) {
    element.append(byId("source").content.cloneNode(true));
    Object.assign(element, { role: "group", ariaLabel: element.dataset.name });
    this.element = element;
    this.find(".notes").dataset.name = element.dataset.name;
    this.find(".again").hidden = !this.#isPreviewed;
    this.sendAs(element.dataset.part);
  }

  find = (selector) => this.element.querySelector(selector);

  get #isPreviewed() {
    return "previewed" in this.element.dataset;
  }

  get #settings() {
    return readFields(this.element).files?.[this.part];
  }

  /** Whether the preview is yet to be made, with the settings as they now are. */
  get isUnread() {
    return this.file && this.#isPreviewed && (!this.preview || JSON.stringify(this.#settings) !== this.#previewedWith);
  }

  sendAs(part) {
    this.part = part;
    placeFields(this.element, `/files/${part}`);
    this.find(".notes").dataset.pointer = `/${part}`;
    this.#show();
  }

  /** Settings are not carried over: a row left out of one file may be wanted in the next. */
  hold(file) {
    Object.assign(this, { file, preview: null });
    for (const control of all(".settings :is(input, select, textarea)", this.element)) {
      control[control.type === "checkbox" ? "checked" : "value"] = "";
    }
    this.#show();
  }

  /** A copy in memory, since a browser will not send a file that has changed on disk. */
  async copyOf(file) {
    try {
      return new File([await file.arrayBuffer()], file.name);
    } catch {
      const message = "This cannot be opened. Choose one file, and not a folder.";
      throw new Refusal([{ pointer: `/${this.part}`, message }]);
    }
  }

  async read(signal) {
    const settings = this.#settings;
    const job = { route: "v1/frames/previews", files: { units: this.file }, request: { files: { units: settings } } };
    // A preview knows every file as `units`.
    const renamed = (note) =>
      JSON.parse(JSON.stringify(note).replace(/(?<=In the |\\"|"file":"|\/)units\b/g, this.part));
    const reply = await post(job, signal).catch((error) => {
      throw error instanceof Refusal ? new Refusal(renamed(error.faults), error.code) : error;
    });
    const preview = await parsed(reply);
    signal.throwIfAborted();
    this.preview = { ...preview, warnings: renamed(preview.warnings) };
    this.#previewedWith = JSON.stringify(settings);
    this.#show();
  }

  #show() {
    const { row_count: rows, columns = [], as_strata: strata, files } = this.preview ?? {};
    const { sheet, header_row: headerRow } = files?.units ?? {};
    const facts = [
      rows !== undefined && `${counted(rows, "row")}, ${counted(columns.length, "column")}`,
      sheet && `sheet ${sheet}`,
      headerRow > 1 && `headings in row ${headerRow}`,
      !this.file && this.#isPreviewed && "CSV, Excel, ODS, Parquet, SPSS, Stata or SAS",
    ];
    this.find(".drop strong").textContent = this.file?.name ?? "";
    this.find(".drop .hint").textContent = facts.filter(Boolean).join(", ");
    this.find(".remove").hidden = this.find(".settings").hidden = !this.file;
    this.find(".reading").hidden = !this.preview;
    const headingOf = (name) => JSON.parse(this.#previewedWith ?? "{}").columns?.[name] ?? name;
    const examples = new Map(columns.map((column) => [headingOf(column.name), column.examples.join(" · ")]));
    const meanings =
      this.part === "strata" && strata
        ? strata.columns.map((column) => [column.heading, column.read_as ?? "not used"])
        : columns.map((column) => [headingOf(column.name), column.kind]);
    this.find("tbody").replaceChildren(...meanings.map((row) => tableRow([...row, examples.get(row[0]) ?? ""])));
  }
}

/** `main`, which is sent as the units or the strata; and `strata`, `history` and `precision`. */
export const sources = Object.fromEntries(all("[data-part]").map((place) => [place.dataset.part, new Source(place)]));

/** A frame of towns has a population too, but other columns beside it and no spreads. */
export const looksLikeStrata = (strata = sources.main.preview?.as_strata) =>
  strata && (strata.variables.length > 0 || strata.columns.every((column) => column.read_as));
