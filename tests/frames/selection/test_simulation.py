"""Repeated draws, against the variance formula and against the variance columns."""

from dataclasses import replace

import numpy as np
import pyarrow
import pytest
from pytest import approx

from strataplan.frames.schemes import by_size
from strataplan.frames.schemes.stratum import StratumUnits
from strataplan.frames.selection import Selection, draw, replicates
from strataplan.frames.units import Units
from strataplan.model.design import Labels
from tests.frames.selection.test_draw import FIRMS, request, told
from tests.support.api import answer, codes

_RNG = np.random.default_rng(5)
SIZE = np.append(_RNG.lognormal(0, 0.7, 397), [60, 80, 0])
VALUES = SIZE * _RNG.lognormal(0, 0.3, 400)
STRATA, COUNTS = Labels(["a", "b"], np.arange(400) % 2), np.array([40, 90])
IDS, UNITS = pyarrow.array(map(str, range(400)), "large_string"), Units(400, {"size": SIZE})
BY_SIZE = [Selection(method, size="size") for method in ("systematic", "sequential-poisson", "pareto")]


def brewer(entries, values):
    """The estimate of the variance, from the three columns and the weights alone."""
    groups, primary, fraction = (entries.columns[f"variance_{name}"] for name in ("stratum", "unit", "fraction"))
    variance = 0
    for inside in (groups == group for group in set(groups[fraction < 1])):
        _, first, unit = np.unique(primary[inside], return_index=True, return_inverse=True)
        totals = np.bincount(unit, (entries.weight * values)[inside])
        variance += len(totals) / (len(totals) - 1) * (1 - fraction[inside][first]) @ (totals - totals.mean()) ** 2
    return variance


@pytest.mark.parametrize("rate", [1, 0.7])
@pytest.mark.parametrize("selection", BY_SIZE, ids=lambda selection: selection.method)
def test_the_variance_by_size_is_that_of_the_real_draw(selection, rate):
    rng, residual, errors = np.random.default_rng(1), SIZE / 20, []
    for rows, stratum, weights in replicates(UNITS, IDS, STRATA, COUNTS, selection, 3000, rng):
        values, responds = rng.normal(VALUES, np.sqrt(residual)), rng.random(len(rows)) < rate
        raised = np.bincount(stratum, weights) / np.bincount(stratum, weights * responds)
        errors.append((weights * responds * raised[stratum]) @ values[rows] - values.sum())
    parts = [(STRATA.codes == h, count) for h, count in enumerate(COUNTS)]
    stated = sum(
        by_size.variances(StratumUnits(VALUES[None, at], residual[None, at], 1.0, rate, True), SIZE[at], count)[0]
        for at, count in parts
    )
    assert np.sqrt(np.mean(np.square(errors))) == approx(np.sqrt(stated), rel=0.05)


@pytest.mark.parametrize("selection", [Selection(), *BY_SIZE], ids=lambda selection: selection.method)
def test_the_variance_columns_give_the_error_of_repeated_draws(selection):
    repeated = replicates(UNITS, IDS, STRATA, COUNTS, selection, 3000, np.random.default_rng(2))
    simulated = np.std([weights @ VALUES[rows] for rows, _, weights in repeated])
    samples = (draw(UNITS, IDS, STRATA, COUNTS, replace(selection, seed=str(seed))).drawn for seed in range(200))
    assert np.sqrt(np.mean([brewer(s, VALUES[s.rows]) for s in samples])) == approx(simulated, rel=0.07)


def test_certain_units_stand_apart_and_may_leave_one_unit_alone():
    drawn = answer("draw", request(plan={"sample_size": 2, "stratify_by": "region"}, method="systematic", size="staff"))
    columns = [(e["certainty"], e["variance_stratum"], e["variance_unit"]) for e in drawn["sample"]]
    assert columns == [(True, 1, 1), (False, 2, 2), (False, 3, 3), (False, 3, 4)]
    assert told(drawn, "single_unit_sample").endswith(": 'north'.")


def test_a_second_stage_keeps_the_first_stages_clusters_unless_they_were_certain():
    first = {"a": (1, 1, 1), "b": (4, 2, 2), "c": (7, 2, 3), "d": (9, 3, 4), "e": (9, 3, 5)}
    names = "weight", "variance_stratum", "variance_unit"
    units = [
        unit | {"cluster": cluster} | dict(zip(names, first[cluster], strict=True))
        for unit, cluster in zip(FIRMS, "abcde" * 4, strict=True)
    ]
    asked = request(units, {"sample_size": 2, "stratify_by": "cluster"}, weight="weight")
    drawn = answer("draw", asked)
    assert [entry["variance_stratum"] for entry in drawn["sample"]] == [1, 1, 2, 2, 2, 2, 3, 3, 3, 3]
    assert [entry["variance_unit"] for entry in drawn["sample"]] == [1, 2, 3, 3, 4, 4, 5, 5, 6, 6]
    assert [entry["variance_fraction"] for entry in drawn["sample"][::2]] == approx(
        [1 / 2, 1 / 8, 1 / 14, 1 / 18, 1 / 18]
    )
    assert codes(drawn) == []
    unmarked = [unit | {"variance_unit": None} for unit in units]
    assert codes(answer("draw", asked | {"units": unmarked})) == ["earlier_stage_unknown"]


def test_strata_that_cross_the_first_phases_are_joined():
    units = [unit | {"w": 3, "variance_stratum": at % 2, "variance_unit": at} for at, unit in enumerate(FIRMS)]
    drawn = answer("draw", request(units, weight="w"))
    assert {entry["variance_stratum"] for entry in drawn["sample"]} == {1}
