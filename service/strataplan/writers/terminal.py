"""An answer as plain text."""

from collections.abc import Callable
from itertools import islice

from strataplan.schemas.answer import Outcome
from strataplan.writers.overview import Glance, blocks
from strataplan.writers.tables import all_warnings
from strataplan.writers.wording import verdict

# A longer cell is a message. It runs on, and does not widen its column.
_WIDEST = 60


def to_text(answer: Outcome, most_rows: int | None = None, most_tables: int | None = None) -> str:
    lines = map(printable, verdict(answer.kind, answer.document))
    return "\n\n".join([*map(_table, islice(blocks(answer, most_rows), most_tables)), "\n".join(lines)])


def warning_lines(answer: Outcome, worded: Callable[[str], str] = str) -> list[str]:
    return [printable(f"Warning ({own['code']}): {worded(own['message'])}") for own in all_warnings(answer.document)]


def printable(text: str) -> str:
    """A caller's text, without the control characters that would drive a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _table(block: Glance) -> str:
    lines = [[*map(printable, row)] for row in (block.headings, *block.rows)]
    first, *others = ([*map(len, column)] for column in zip(*lines, strict=True))
    widths = [max(length for length in (0, *lengths) if length <= _WIDEST) for lengths in others]
    widest = max(first)
    rows = ("  ".join([name.ljust(widest), *map(str.rjust, cells, widths)]) for name, *cells in lines)
    return "\n".join([*map(str.rstrip, rows), *filter(None, [block.note])])
