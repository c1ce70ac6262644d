"""A table's columns as labels that class its rows."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from strataplan.model.design import Labels
from strataplan.model.errors import listed, quoted
from strataplan.readers.cells.missing import Missing
from strataplan.readers.layout.table import Table

# Three zeros may be thousands.
_WHOLE = re.compile(r"(0|-?[1-9]\d*)[.,](0{1,2}|0{4,})", re.ASCII)
# R writes 100000 as 1e+05.
R_EXPONENT = re.compile(r"[1-9](\.\d+)?e\+(0\d|1[0-4])", re.ASCII)


def read_labels(
    table: Table, column: int, missing: Missing, spellings: Sequence[str] = (), plainly: bool = False
) -> Labels:
    """Labels that differ only in case, or as 1 and 1.0, are one label, spelt as the request spells it.

    With `plainly`, a whole number is always written 7, and a flag true or false.
    """
    texts, codes = table.distinct(column)
    named = table.columns[column].value_labels
    chosen = {
        text: named.get(text, text) for text in texts if text not in missing and named.get(text, text) not in missing
    }
    distinct = list(dict.fromkeys(chosen.values()))
    joined = (
        {text: text for text in distinct}
        if table.source.options.case_sensitive
        else _joined(distinct, spellings, plainly)
    )
    counts, heading = Counter(joined.values()), quoted(table.headings[column])
    if merged := [text for text, label in joined.items() if label != text and counts[label] > 1]:
        keep = table.source.setting("case_sensitive", "true")
        message = f"{listed(merged)} in {heading} joined labels that differ only in case or in a decimal 0"
        table.source.warn("labels_merged", f"{message}. To keep them apart, add {keep}.")
    spelt = as_requested([*counts], spellings)
    found = Labels.of([spelt[joined[chosen[text]]] if text in chosen else None for text in texts])
    return Labels(found.values, found.codes[codes])


def _joined(distinct: list[str], spellings: Sequence[str], plainly: bool) -> dict[str, str]:
    plain = {text: _as_whole(text) for text in (*distinct, *spellings)}
    first = {plain[text].casefold(): text for text in reversed(distinct)}
    for text in distinct:
        form = plain[text].casefold()
        if ((plainly or text == plain[text]) and form.lstrip("-").isdigit()) or (plainly and form in ("true", "false")):
            first[form] = form
    first |= {plain[text].casefold(): text for text in spellings}
    return {text: first[plain[text].casefold()] for text in distinct}


def _as_whole(text: str) -> str:
    if found := _WHOLE.fullmatch(text):
        return found[1]
    return str(int(number)) if R_EXPONENT.fullmatch(text) and (number := Decimal(text)) % 1 == 0 else text


def unpadded(label: str) -> str:
    return (label.lstrip("0") or "0") if label.isdigit() else label


def as_requested(labels: Sequence[str], spellings: Sequence[str]) -> dict[str, str]:
    """Each label's spelling: its own, but for a padded code that the request names without its zeros."""
    spelt = {label: label for label in labels}
    if strangers := {text for text in spellings if text not in spelt}:
        counts = Counter(map(unpadded, labels))
        spelt |= {
            label: bare
            for label in labels
            if (bare := unpadded(label)) in strangers and counts[bare] == 1 and label not in spellings
        }
    return spelt


def as_list(labels: Labels) -> list[str | None]:
    texts: list[str | None] = np.array([*labels.values, None], object)[labels.codes].tolist()
    return texts
