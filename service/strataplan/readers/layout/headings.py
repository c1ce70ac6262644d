"""The parts of a heading."""

import re

from strataplan.readers.cells.text import key, tidy

_PERCENT = re.compile(r"(.+?)[ _.]*(?:[(\[](?:in )?(?:%|percent|pct)[)\]]|%|[ _.](?:pct|percent))", re.IGNORECASE)
_UNIT = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")
# A bracket that changes what the numbers mean. A year does not.
_SCALE = re.compile(
    r"000|10\^|\b(thousand|million|billion|tsd|mio|mn|bn|k|m|log|total|sum|sample|share)s?\b", re.IGNORECASE
)


def word_key(heading: str) -> str:
    """Hyphens and R's dots part words too."""
    return key(heading.replace("-", " ").replace(".", " "))


def without_unit(heading: str) -> tuple[str, bool]:
    """The heading without a unit in brackets, and whether that unit is percent. A scale, such as (000s), stays."""
    text = tidy(heading)
    if text.isalnum():
        return text, False
    found = (percent := _PERCENT.fullmatch(text)) or _UNIT.fullmatch(text)
    if found is None or (percent is None and _SCALE.search(found[2])):
        return text, False
    return found[1], percent is not None
