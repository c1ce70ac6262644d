"""How to draw a sample, as a draw and a design both take it; and the sample in their answers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from strataplan.frames.selection import METHODS, Entries, Selection, draw
from strataplan.frames.units import Units
from strataplan.model.arrays import Ints
from strataplan.model.design import Labels
from strataplan.schemas import dump
from strataplan.schemas.answer import Outcome
from strataplan.schemas.base import RequestSchema
from strataplan.schemas.fields import Choice, Names, Number, Range, Text, described
from strataplan.schemas.records import Records
from strataplan.schemas.units import UnitSource, Wanted, wanted

_ONLY_FOR = {
    "sort_by": ("systematic",),
    "size": ("systematic", "sequential-poisson", "pareto"),
    "reserves": ("simple",),
    "already_selected": ("simple",),
}


class SelectionSchema(RequestSchema):
    """How to draw the units of each stratum."""

    method = Choice(
        METHODS, **described("The last two draw with probabilities proportional to `size`.", default="simple")
    )
    seed = Text(**described("With the ids, it settles the sample. If one is needed and none is given, one is made."))
    random_number = Text(**described("A column of permanent random numbers in [0, 1), in place of the seed."))
    start = Number(
        Range(0, 1, below_most=True),
        **described(
            "Where the random numbers start (default 0); for `systematic`, its start (default: from the seed)."
        ),
    )
    sort_by = Names(may_be_empty=True, **described("For `systematic`: the columns to sort by, nested and ascending."))
    size = Text(**described("A positive column, for probabilities proportional to it. Not for `simple`."))
    reserves = Number(Range(0, 1e9, whole=True), **described("For `simple`: how many next units to list in a stratum."))
    already_selected = Text(**described("For `simple`: a yes/no column of the units kept from an earlier wave."))
    weight = Text(**described("A column of earlier stages' weights. It multiplies `weight` and divides `probability`."))

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        method = given.get("method", "simple")
        if method not in METHODS:
            return
        for field, methods in _ONLY_FOR.items():
            if given.get(field) and method not in methods:
                yield (
                    field,
                    f"Not for the method `{method}`. Leave it out, or set `method` to `{'` or `'.join(methods)}`.",
                )
        if method in ("sequential-poisson", "pareto") and "size" not in given:
            yield "size", f"Required for `{method}`: the column that the probabilities are proportional to."


def selection_columns(loaded: Mapping[str, Any]) -> list[Wanted]:
    """What to read for a request with `id` and perhaps `selection`. The draw checks the values, and names the units."""
    selection, at = loaded.get("selection", {}), "/selection"
    return [
        *wanted(loaded, "id", "id"),
        *(own for field in ("random_number", "size", "weight") for own in wanted(selection, field, "number", at=at)),
        *wanted(selection, "sort_by", "value", at=at),
        *wanted(selection, "already_selected", "flag", at=at),
    ]


@dataclass(frozen=True)
class Drawn:
    """What a sample file needs beside the document. The mappings have the keys `sample` and `reserves`."""

    source: UnitSource
    id_column: str
    rows: Mapping[str, Ints]  # each entry's position in the frame
    stratum_population: Mapping[str, Ints]  # for each entry


def sample_of(loaded: Mapping[str, Any], units: Units, strata: Labels, sizes: Ints) -> Outcome:
    """The document holds `seed`, `sample`, `reserves` and `warnings`; the exhibits hold `drawn`."""
    found = draw(units, loaded["id"], strata, sizes, Selection(**loaded.get("selection", {})))
    tables, ids, names = {"sample": found.drawn, "reserves": found.reserves}, units.ids[loaded["id"]], strata.values
    document = {"seed": found.seed, **{name: _records(entries, ids, names) for name, entries in tables.items()}}
    drawn = Drawn(
        loaded["units"],
        loaded["id"],
        {name: entries.rows for name, entries in tables.items()},
        {name: found.population[entries.stratum] for name, entries in tables.items()},
    )
    return Outcome("sample", document | {"warnings": dump.warnings(found.warnings)}, exhibits={"drawn": drawn})


def _records(entries: Entries, ids: Any, strata: list[str]) -> Records:
    return Records(
        id=ids.take(entries.rows),
        stratum=np.array(strata, object)[entries.stratum],
        probability=entries.probability,
        weight=entries.weight,
        certainty=entries.certainty,
    )
