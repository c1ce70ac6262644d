"""The templates' own filters. Each escapes the text that it is given."""

import re
from collections.abc import Iterable
from typing import Any

from markupsafe import Markup

_LONGEST_LABEL = 40
# At a sign if there is one, so that a rule's numbers stay whole.
_LONG_RUN = re.compile(r"(?=\S{25})(\S{1,24}(?:[_=]|[<>](?!=))|\S{24})")


def with_code(text: str) -> Markup:
    """A message, with what it has in backticks set as code."""
    parts = enumerate(text.split("`"))
    return Markup().join(Markup("<code>{}</code>").format(part) if at % 2 else part for at, part in parts)


def breakable(text: str) -> Markup:
    """A name in a table, which may wrap after a slash. Only a word too long for any column is split elsewhere."""
    pieces = (piece for part in re.split(r"(?<=/)", text) for piece in _LONG_RUN.split(part))
    return Markup("<wbr>").join(filter(None, pieces))


def labelled(row: Markup, headings: Iterable[Any]) -> Markup:
    """A table's row, with each cell's heading on it for a narrow screen."""
    start, *cells = row.split("<td")
    named = zip(filter(None, headings), cells, strict=False)
    return start + Markup().join(
        Markup('<td data-label="{}"{}').format(name[:_LONGEST_LABEL], cell) for name, cell in named
    )
