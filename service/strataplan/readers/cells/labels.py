"""A table's columns as labels that class its rows."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from strataplan.model.design import Labels
from strataplan.model.errors import listed, quoted
from strataplan.model.spellings import as_whole, positions_in, standard
from strataplan.readers.cells.missing import MissingMarks
from strataplan.readers.layout.table import Table


def read_labels(
    table: Table,
    column: int,
    missing: MissingMarks,
    spellings: Sequence[str] = (),
    plainly: bool = False,
    planned: Collection[str] = (),
) -> Labels:
    """Labels with one standard form are one label, spelt as the request's `spellings` have it.

    With `plainly`, a whole number is always written 7, and a flag true or false. Labels that the request or its plan
    names are never merged with each other, nor taken for the usual marks of a missing value.
    """
    texts, codes = table.distinct(column, kept=planned if table.source.is_inline else ())
    source, heading, worded = table.source, table.headings[column], table.columns[column].value_labels
    named = {*spellings, *planned} - {""}
    exempt = named if source.options.missing is None else ()
    chosen = {
        text: label
        for text in texts
        if (label := worded.get(text, text)) in exempt or (text not in missing and label not in missing)
    }
    joined = {label: label for label in chosen.values()}
    if not source.options.case_sensitive:
        joined = _joined([*joined], named, plainly)
    counts = Counter(joined.values())
    spelt = as_requested([*counts], spellings)
    if merged := [text for text, label in joined.items() if spelt[label] != text and counts[label] > 1]:
        message = f"{listed(merged)} in {quoted(heading)} joined labels that differ only in case or in a decimal 0"
        source.warn("labels_merged", f"{message}. To keep them apart, add {source.setting('case_sensitive', 'true')}.")
    labels = Labels.of([spelt[joined[chosen[text]]] if text in chosen else None for text in texts])
    return Labels(labels.values, labels.codes[codes])


def _joined(distinct: list[str], named: Collection[str], plainly: bool) -> dict[str, str]:
    forms = {text: standard(text) for text in distinct}
    first = {forms[text]: text for text in reversed(distinct)}
    for text, form in forms.items():
        if (form.lstrip("-").isdigit() and (plainly or text == as_whole(text))) or (
            plainly and form in ("true", "false")
        ):
            first[form] = form
    first |= {form: text for text, form in forms.items() if text in named}
    return {text: text if text in named else first[form] for text, form in forms.items()}


def as_requested(labels: Sequence[str], spellings: Sequence[str]) -> dict[str, str]:
    """Each label's spelling: its own, unless the request has another for it, such as 7 for 007."""
    named = list(dict.fromkeys(spellings))
    positions = positions_in(named, labels).tolist()
    return {label: label if at < 0 else named[at] for label, at in zip(labels, positions, strict=True)}


def as_list(labels: Labels) -> list[str | None]:
    texts: list[str | None] = np.array([*labels.values, None], object)[labels.codes].tolist()
    return texts
