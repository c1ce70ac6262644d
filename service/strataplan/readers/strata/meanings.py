"""What a heading of a strata table means: for certain, or only if no other column gives that field."""

import re
from typing import NamedTuple

from strataplan.readers.cells.text import key, tidy
from strataplan.readers.layout.headings import without_unit, word_key
from strataplan.readers.source import Heading
from strataplan.schemas.design import EvaluatedStratumSchema
from strataplan.schemas.fields import PerVariable
from strataplan.schemas.spreads import MATRICES, SPREADS

FIELDS = EvaluatedStratumSchema().fields
PER_VARIABLE = tuple(name for name, field in FIELDS.items() if isinstance(field, PerVariable))
DEFINING = ("mean", *(name for name in SPREADS if name not in MATRICES))
OWN_CV = "cv"  # a stratum's sd over its mean
SHARES = ("proportion", "response_rate", OWN_CV)
_WITH_UNITS = ("population", "relative_size", "mean", "sd", "variance", "cost", "cluster_cost")


def _by_word(words: dict[str, str]) -> dict[str, str]:
    return {word: field for field, own in words.items() for word in own.split()}


_PLAIN = {name: name for name in FIELDS if name not in (*MATRICES, "domains", "scheme")} | _by_word(
    {
        "id": "strato stratum",
        "population": "n nh n_h",
        "sd": "s sh s_h",
        "cost": "unit_cost",
        "take_all": "cens takeall",
        "sample_size": "soluz",
    }
)
_STATISTICS = {name: name for name in PER_VARIABLE} | _by_word(
    {
        "mean": "avg average",
        "sd": "std stdev stddev std_dev st_dev std_deviation standard_deviation sigma",
        "variance": "var s²",
        "proportion": "prop",
        "design_effect": "deff",
        "icc": "rho roh",
        OWN_CV: "cv unit_cv",
    }
)
_POPULATIONS = (
    "count pop pop_size population_size population_count n_pop npop units n_units stratum_size freq frequency"
)
_LIKELY = _STATISTICS | _by_word(
    {
        "id": "strata stratum_id stratum_name",
        "population": _POPULATIONS,
        "response_rate": "resp_rate rr",
        "sample_size": "sample allocation n_sample",
    }
)
_NUMBERED = re.compile(r"(m|s|dom)_?0*(\d{1,6})", re.ASCII)


def _either(words: tuple[str, ...]) -> str:
    return "|".join(sorted(words, key=len, reverse=True)).replace("_", "[ _]")


_NAMED = re.compile(rf"({_either((*PER_VARIABLE, *MATRICES, 'domain'))})[ _.]+(.+)", re.IGNORECASE | re.ASCII)
_BEFORE = re.compile(rf"(?P<word>{_either((*_STATISTICS,))})[ _.]+(?P<name>.+)", re.IGNORECASE | re.ASCII)
_AFTER = re.compile(rf"(?P<name>.+?)[ _.]+(?P<word>{_either((*_STATISTICS,))})", re.IGNORECASE | re.ASCII)


class Meaning(NamedTuple):
    field: str
    name: str | None = None  # of the variable or the domain type
    number: int | None = None  # of the variable, in Istat's tables
    percent: bool = False

    def __str__(self) -> str:
        return self.field + (f"_{self.name}" if self.name else "") + ", in percent" * self.percent


def meaning(heading: str) -> Meaning | None:
    plain = word_key(heading)
    if plain in _PLAIN:
        return Meaning(_PLAIN[plain])
    if found := _NUMBERED.fullmatch(plain):
        if found[1] == "dom":
            return Meaning("domain", f"DOM{found[2]}")
        return Meaning("mean" if found[1] == "m" else "sd", f"y{found[2]}", int(found[2]))
    found = _NAMED.fullmatch(tidy(heading))
    if found is None or (key(found[1]) in SHARES and without_unit(heading)[1]):
        return None
    return Meaning(key(found[1]), found[2])


def likely_meaning(heading: str) -> Meaning | None:
    text, in_percent = without_unit(heading)
    plain, name = word_key(text), None
    if (field := _PLAIN.get(plain) or _LIKELY.get(plain)) is None:
        if not (found := _AFTER.fullmatch(text) or _BEFORE.fullmatch(text)):
            return None
        field, name = _STATISTICS[key(found["word"])], found["name"]
        if name.startswith(("(", "[")):
            return None
    # `Max (age)` is no bound on the sample, and `std (%)` no sd.
    if field not in (SHARES if in_percent else _WITH_UNITS) and text != tidy(heading):
        return None
    return Meaning(field, name, percent=in_percent)


_NEEDED = ("population", "N", "Nh", "N_h")
HEADING = Heading(
    _NEEDED,
    lambda heading: meaning(heading) is not None,
    otherwise=Heading(
        (*_NEEDED, "relative_size", *_POPULATIONS.split()),
        lambda heading: (meaning(heading) or likely_meaning(heading)) is not None,
        lambda heading: likely_meaning(heading) == Meaning("population"),
        "If it is a frame, with a row for each unit, use `design` or `summarise`.",
    ),
)
