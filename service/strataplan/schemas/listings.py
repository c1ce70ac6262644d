"""A draw with `within`: a listing from the field, and the sample of clusters that it is of."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from strataplan.frames.clustered import SampledClusters, draw_from_listing
from strataplan.frames.selection.checks import joined_ids
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, pointer, quoted, refuse
from strataplan.model.limits import Limits
from strataplan.schemas.answer import Outcome
from strataplan.schemas.base import Columns, repeats
from strataplan.schemas.records import Records
from strataplan.schemas.selection import check_selection, sample_outcome, selection_columns, selection_of
from strataplan.schemas.units import wanted


def listing_sample(loaded: Mapping[str, Any], limits: Limits) -> Outcome:
    sampled, within = _sampled_clusters(loaded["strata"]), wanted(loaded, "within", "id")
    units = loaded["units"].read([*selection_columns(loaded), *within], limits)
    refuse(
        Fault(pointer("units", row, column.name), "This unit is in no cluster. Fill the gap in, or remove the unit.")
        for column in within
        for row in np.flatnonzero(np.asarray(units.ids[column.name].is_null()))
    )
    ids, names = (
        check_selection(loaded, units),
        joined_ids(units, [column.name for column in within]).dictionary_encode(),
    )
    listing = Labels(names.dictionary.to_pylist(), np.asarray(names.indices, np.intp))
    sample, sizes, takes = draw_from_listing(units, ids, listing, sampled, selection_of(loaded))
    drawn = sample_outcome(loaded, ids, sampled.strata, sample)
    shown = np.isnan(sampled.rank) | (takes > 0)
    table = Records(id=np.array(sampled.names, object)[shown], population=sizes[shown], sample_size=takes[shown])
    return replace(drawn, document={"seed": sample.seed, "strata": table, **drawn.document})


def _sampled_clusters(table: Columns) -> SampledClusters:
    def numbers(name: str) -> Any:
        return table.given.get(name, np.full(table.count, np.nan))

    if "sampled_clusters" in table.given and not table.given.keys() & {"probability", "stratum"}:
        refuse(
            [Fault("/strata", "This is the plan. With `within`, give the sample of clusters that was drawn from it.")]
        )
    names, takes, strata = (
        table.given["id"],
        numbers("take"),
        Labels.of(table.given.get("stratum", ["all"] * table.count)),
    )
    weight = np.where(np.isnan(numbers("weight")), 1 / numbers("probability"), numbers("weight"))
    refuse(
        Fault(pointer("strata", at, "id"), f"An earlier cluster has the id {quoted(name)} too.")
        for at, name in repeats(names)
    )
    refuse(
        Fault(pointer("strata", at, field), f"Cluster {quoted(names[at])} needs {need}.")
        for field, wrong, need in (
            ("take", ~(takes >= 1) | (takes % 1 > 0), "a `take`: a whole number of units to draw, from 1"),
            ("weight", np.isnan(weight), "its `weight` or its `probability`"),
            ("stratum", strata.codes < 0, "its stratum, as the others have"),
        )
        for at in np.flatnonzero(wrong)
    )
    # The first stage's own columns also tell of any stage before it.
    codes = np.array([numbers("variance_stratum"), numbers("variance_unit")])
    codes = np.array([strata.codes, np.arange(table.count)]) if np.isnan(codes).any() else codes.astype(np.intp)
    saved = strata.values, numbers("rank"), numbers("cluster_size"), numbers("sampled_clusters")
    return SampledClusters(names, strata.codes, weight, takes.astype(np.intp), codes[0], codes[1], *saved)
