"""How to draw a sample, as a draw and a design both take it; and the sample in their answers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import orjson
from marshmallow import ValidationError

from strataplan.frames.selection import METHODS, Entries, Sample, Selection, check_frame, draw
from strataplan.frames.selection.analysis import EARLIER_COLUMNS
from strataplan.frames.units import Units
from strataplan.model.arrays import Ints
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, pointer, quoted, refuse
from strataplan.model.results import Notice
from strataplan.schemas import dump, ranges
from strataplan.schemas.answer import Outcome
from strataplan.schemas.base import RequestSchema
from strataplan.schemas.fields import Choice, Flag, Names, Number, Range, Strict, Text, described, each, wrong_kind
from strataplan.schemas.records import Records
from strataplan.schemas.units import Kind, UnitSource, Wanted, wanted

_BY_SIZE = METHODS[1:]
_ONLY_FOR = {
    "sort_by": ("systematic",),
    "keep_order": ("systematic",),
    "size": _BY_SIZE,
    "min_size": _BY_SIZE,
    "already_selected": ("simple",),
}
# What a plan keeps of its selection. The seed is a secret, and the rest belongs to one draw.
_IN_SCHEME = ("method", "size", "min_size", "sort_by", "keep_order")
_COLUMN_KINDS: dict[str, Kind] = {
    "random_number": "number",
    "size": "number",
    "weight": "number",
    "sort_by": "value",
    "already_selected": "flag",
}
_CLUSTER_COLUMNS = ("size", "id")
_NOT_WITHIN = {
    "weight": "With `within`, the clusters' weights are applied already. Leave this out.",
    "already_selected": "Not with `within`. The same `seed` keeps the units drawn when a take is raised.",
}


class SelectionSchema(RequestSchema):
    """How to draw the units of each stratum."""

    method = Choice(
        METHODS, **described("The last two draw with probabilities proportional to `selection.size`.", default="simple")
    )
    seed = Text(**described("With the ids, it settles the sample. If one is needed and none is given, one is made."))
    random_number = Text(**described("A column of permanent random numbers in [0, 1), in place of the seed."))
    start = Number(
        Range(0, 1, below_most=True),
        **described(
            'Where the random numbers start (default 0); for "systematic", its start (default: from the seed).'
        ),
    )
    sort_by = Names(may_be_empty=True, **described('For "systematic": columns to sort by, nested; "-name" descends.'))
    keep_order = Flag(**described('For "systematic": list in the frame\'s order, after any `sort_by`, not at random.'))
    size = Text(**described('A column to which probabilities are proportional. Not for "simple".'))
    min_size = Number(ranges.SPREAD, **described("Sizes that are below it, blank or negative count as this."))
    reserves = Number(Range(0, 1e9, whole=True), **described("How many next units to list in each stratum."))
    already_selected = Text(**described('For "simple": a yes/no column of the units kept from an earlier wave.'))
    weight = Text(**described("A column of earlier stages' weights. It multiplies weights and divides probabilities."))


class IdColumns(Names):
    """One name loads as it is, and several as a list."""

    def __init__(self, description: str = "The column of unique ids, or several to join. Default: the row's number."):
        super().__init__(**described(description))

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        if type(value) is not list:
            return self.inner.deserialize(value)
        names = super()._deserialize(value, attr, data, **kwargs)
        return names if len(names) > 1 else names[0]


class SchemeField(Strict):
    """A saved table holds a scheme as JSON text."""

    _selection = SelectionSchema(only=_IN_SCHEME)

    def __init__(self) -> None:
        super().__init__(**described("How a design by size or in clusters is to be drawn, as the design gave it."))

    def json_schema(self) -> dict[str, Any]:
        parts = f"{', '.join(f'`{name}`' for name in _IN_SCHEME)}, as in `selection`; and `clusters`, with its column."
        return {"anyOf": [{"type": "object", "additionalProperties": True, "description": parts}, {"type": "string"}]}

    def check(self, value: Any) -> dict[str, Any] | None:
        if type(value) is str:
            try:
                value = orjson.loads(value)
            except orjson.JSONDecodeError:
                raise ValidationError('Must be JSON, such as {"method": "pareto", "size": "staff"}.') from None
        if value in ([], {}):  # the first is how R's jsonlite writes the second
            return None
        if type(value) is not dict:
            raise wrong_kind("an object", value)
        scheme: dict[str, Any] = self._selection.load({name: value[name] for name in value if name != "clusters"})
        if (clusters := value.get("clusters")) is not None:
            scheme |= each(_cluster_column, [("clusters", clusters)])
        return scheme


def _cluster_column(clusters: Any) -> dict[str, str]:
    given = {key: name for key, name in clusters.items() if name is not None} if type(clusters) is dict else {}
    if len(given) != 1 or not given.keys() <= {*_CLUSTER_COLUMNS}:
        raise ValidationError('Must name one column, as {"size": "households"} or {"id": "village"}.')
    return each(Text().check, given.items())


def planned_scheme(loaded: Mapping[str, Any]) -> tuple[dict[str, Any], str]:
    """The scheme that a plan's strata share, which is empty if none has one; and the pointer to it."""
    given = loaded["strata"].given if "strata" in loaded else {}
    schemes = [(h, scheme) for h, scheme in enumerate(given.get("scheme", ())) if scheme]
    first, shared = schemes[0] if schemes else (0, {})
    refuse(
        Fault(
            pointer("strata", h, "scheme"),
            f"Stratum {quoted(given['id'][h])} has another scheme than {quoted(given['id'][first])}, but a draw has "
            "one. Draw each scheme's strata from their own part of the frame.",
        )
        for h, scheme in schemes
        if scheme != shared
    )
    return shared, pointer("strata", first, "scheme")


def cluster_column(loaded: Mapping[str, Any]) -> dict[str, str] | None:
    """For a draw of clusters, by the request or by its plan: `size` or `id`, with the column's name."""
    planned = {} if loaded.get("stage") == "units" else planned_scheme(loaded)[0].get("clusters", {})
    stated = loaded.get("clusters", {})
    return {key: stated[key] for key in _CLUSTER_COLUMNS if key in stated} or planned or None


def selection_of(loaded: Mapping[str, Any]) -> Selection:
    """What the request states, and where it is silent, what its plan's scheme does."""
    stated, clustered = loaded.get("selection", {}), cluster_column(loaded) is not None
    planned = planned_scheme(loaded)[0]
    planned = planned if clustered or "clusters" not in planned else {}
    method = stated.get("method") or planned.get("method") or ("systematic" if clustered else "simple")
    followed = {name: planned[name] for name in planned.keys() & _ONLY_FOR.keys() if method in _ONLY_FOR[name]}
    if stated.get("size", planned.get("size")) != planned.get("size"):
        followed.pop("min_size", None)
    selection = Selection(**followed | stated | {"method": method})
    refuse(Fault(pointer("selection", name), message) for name, message in _conflicts(selection, clustered))
    if "within" in loaded:
        refuse(Fault(pointer("selection", name), _NOT_WITHIN[name]) for name in _NOT_WITHIN if name in stated)
    elif "id" in (cluster_column(loaded) or ()):
        message = (
            "This is a unit's, but clusters are drawn first. Draw them from a frame of clusters, and use `within`."
        )
        refuse(Fault(pointer("selection", name), message) for name in ("random_number", "weight") if name in stated)
    return selection


def _conflicts(selection: Selection, clustered: bool) -> Iterator[tuple[str, str]]:
    method = selection.method
    if clustered and method == "simple":
        yield "method", 'Clusters are drawn by their size, which "simple" cannot do. Leave it out.'
    if clustered and selection.size is not None:
        yield "size", "Clusters are drawn by their number of units. Leave it out."
    for name, methods in _ONLY_FOR.items():
        if getattr(selection, name) and method not in methods:
            choices = " or ".join(f'"{choice}"' for choice in methods)
            yield name, f'Not for the method "{method}". Leave it out, or set `selection.method` to {choices}.'
    if selection.size is None and not clustered:
        if method in _BY_SIZE[1:]:
            yield "size", f'Required for "{method}": the column that the probabilities are proportional to.'
        elif selection.min_size is not None:
            yield "min_size", "It needs `selection.size`, the column whose values it raises."


def scheme_of(loaded: Mapping[str, Any]) -> dict[str, Any] | None:
    """The `scheme` of each stratum of a design. A draw with equal probabilities needs none."""
    selection, clusters = selection_of(loaded), cluster_column(loaded)
    if selection.size is None and clusters is None:
        return None
    parts = {name: getattr(selection, name) for name in _IN_SCHEME} | {"clusters": clusters}
    return {name: value for name, value in parts.items() if value}


def id_columns(loaded: Mapping[str, Any]) -> list[str]:
    names = loaded.get("id", [])
    return names if type(names) is list else [names]


def selection_columns(loaded: Mapping[str, Any]) -> list[Wanted]:
    """What to read for a request's `id` and `selection`. `check_selection` checks the values, and names the units."""
    selection, columns = selection_of(loaded), wanted(loaded, "id", "id")
    for name, kind in _COLUMN_KINDS.items():
        at = "/selection" if name in loaded.get("selection", {}) else planned_scheme(loaded)[1]
        for column in wanted(vars(selection), name, kind, at=at):
            if name == "sort_by" and column.name.startswith("-"):
                # Only the frame can tell whether the dash is part of the name.
                columns += [replace(column, name=either, optional=True) for either in (column.name, column.name[1:])]
            else:
                columns.append(column)
    if selection.weight is not None:
        columns += [Wanted(name, "label", "/selection/weight", optional=True) for name in EARLIER_COLUMNS]
    return columns


def check_selection(loaded: Mapping[str, Any], units: Units) -> Any:
    """Refuse what no draw could use; return the ids."""
    return check_frame(units, id_columns(loaded), selection_of(loaded))


@dataclass(frozen=True)
class Drawn:
    """What a sample file needs beside the document. The mappings have the keys `sample` and `reserves`."""

    source: UnitSource
    id_columns: Sequence[str]
    rows: Mapping[str, Ints]  # each entry's position in the frame
    stratum_population: Mapping[str, Ints]  # for each entry; empty for a listing, which does not tell


def sample_of(loaded: Mapping[str, Any], units: Units, ids: Any, strata: Labels, sizes: Ints) -> Outcome:
    """A design's own sample."""
    selection = selection_of(loaded)
    sample = draw(units, ids, strata, sizes, selection)
    assumed = [earlier_wave_assumed("These strata are new")] if selection.already_selected else []
    return sample_outcome(loaded, ids, strata.values, replace(sample, warnings=[*assumed, *sample.warnings]))


def earlier_wave_assumed(cause: str) -> Notice:
    return Notice(
        "earlier_wave_assumed",
        "The weights hold only if the units in `already_selected` are a simple random sample of each stratum as it is "
        f"now. {cause}, so estimates may be badly biased: units that are new to a stratum had less of a chance. "
        "To keep a sample, draw with the same permanent numbers each time instead: one `seed`, or `random_number`.",
    )


def sample_outcome(loaded: Mapping[str, Any], ids: Any, strata: Sequence[str], sample: Sample) -> Outcome:
    """The document holds `seed`, `sample`, `reserves` and `warnings`; the exhibits hold `drawn`."""
    reserves = replace(sample.reserves, columns={**sample.reserves.columns, "rank": sample.ranks})
    tables, warnings = {"sample": sample.drawn, "reserves": reserves}, list(sample.warnings)
    if "id" not in loaded:
        message = "The ids are the rows' numbers from 1, so the seed gives this sample again only with the rows in this"
        warnings.insert(0, Notice("row_ids", f"{message} order. If the frame has ids, name their column as `id`."))
    document = {"seed": sample.seed, **{name: _records(entries, ids, strata) for name, entries in tables.items()}}
    drawn = Drawn(
        loaded["units"],
        id_columns(loaded),
        {name: entries.rows for name, entries in tables.items()},
        {name: sample.population[entries.stratum] for name, entries in tables.items() if sample.population is not None},
    )
    return Outcome("sample", document | {"warnings": dump.warnings(warnings)}, exhibits={"drawn": drawn})


def _records(entries: Entries, ids: Any, strata: Sequence[str]) -> Records:
    return Records(
        id=ids.take(entries.rows),
        stratum=np.array(strata, object)[entries.stratum],
        probability=entries.probability,
        weight=entries.weight,
        certainty=entries.certainty,
        **entries.columns,
    )
