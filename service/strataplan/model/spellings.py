"""When two spellings are one label.

Labels with one `standard` form are the same. Those with only one `loose` form stay apart and are warned of, but one
may stand for the other where a plan or a target names a label.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from strataplan.model.arrays import Ints
from strataplan.model.errors import Notice, listed, quoted

YES_NO = dict.fromkeys(("1", "true", "t", "yes", "y", "x", "oui", "vrai", "ja", "wahr", "si", "sì", "sí", "vero"), True)
YES_NO |= dict.fromkeys(("0", "false", "f", "no", "n", "non", "faux", "nein", "falsch", "falso"), False)
# R writes 100000 as 1e+05.
R_EXPONENT = re.compile(r"[1-9](\.\d{1,14})?e\+(0\d|1[0-4])", re.ASCII)
# Three zeros may be thousands.
_WHOLE = re.compile(r"(0|-?[1-9]\d*)[.,](0{1,2}|0{4,})", re.ASCII)
# A whole number such as 07 or 7.000, as a label or as one part of a crossed id.
_PADDED = re.compile(r"(?<![^/])(-?)0*(0|[1-9]\d*)(?:\.0+|,00?)?(?![^/])")
_IDLE_TIME = re.compile(r"( 00:00:00(\.0+)?|(?<=:\d\d)\.0+)(?![^/])")


def as_whole(label: str) -> str:
    """7 for 7.0, and 100000 for 1e+05."""
    if whole := _WHOLE.fullmatch(label):
        return whole[1]
    return str(int(number)) if R_EXPONENT.fullmatch(label) and (number := Decimal(label)) % 1 == 0 else label


def standard(label: str) -> str:
    return as_whole(label).casefold()


def loose(label: str) -> str:
    """Without padding zeros, letter width, stray spaces, closing stops or a time of midnight."""
    bare = " ".join(unicodedata.normalize("NFKC", label).split()).rstrip(" .,;:")
    return _PADDED.sub(r"\1\2", standard(_IDLE_TIME.sub("", bare)))


def positions_in(named: Sequence[str], labels: Sequence[str]) -> Ints:
    """The position in `named` of each label, or -1.

    Labels without an exact match pair up by a form that neither side has twice. So two labels that a frame keeps apart
    are never merged.
    """
    exact = {label: at for at, label in enumerate(named)}
    positions = np.array([exact.get(label, -1) for label in labels], np.intp)
    for form_of in (standard, loose):
        if named and (positions < 0).any():
            ours, theirs = [*map(form_of, named)], [*map(form_of, labels)]
            our_counts, their_counts = Counter(ours), Counter(theirs)
            paired = {form: at for at, form in enumerate(ours) if our_counts[form] == their_counts[form] == 1}
            positions = np.where(positions < 0, [paired.get(form, -1) for form in theirs], positions)
    return positions


def lookalikes(column: str, labels: Sequence[str]) -> Iterator[Notice]:
    forms = [*map(loose, labels)]
    counts = Counter(forms)
    if alike := sorted(label for label, form in zip(labels, forms, strict=True) if counts[form] > 1):
        yield Notice("similar_labels", f"In {quoted(column)}, these count as different values: {listed(alike)}.")
