"""What marks a missing value."""

from collections.abc import Sequence
from dataclasses import dataclass

from strataplan.readers.cells.number_text import parse
from strataplan.readers.cells.text import tidy

_USUAL = ("na", "n/a", "n.a.", "nan", "null", "none", "<na>", ".")


@dataclass(frozen=True)
class MissingMarks:
    """A code that is a number matches by value, so -99 is -99.0 too."""

    texts: frozenset[str]
    numbers: frozenset[float] = frozenset()

    @classmethod
    def of(cls, codes: Sequence[str] | None) -> "MissingMarks":
        texts = _USUAL if codes is None else [tidy(code).casefold() for code in codes]
        return cls(frozenset(("", *texts)), frozenset(value for text in texts if (value := _value(text)) is not None))

    def __contains__(self, text: str) -> bool:
        return text.casefold() in self.texts or (bool(self.numbers) and _value(text) in self.numbers)


BLANK = MissingMarks(frozenset([""]))


def _value(text: str) -> float | None:
    return parse(text, ",") if (value := parse(text, ".")) is None else value
