"""Each scheme, against its definition written plainly, and against how often it draws each unit."""

import hashlib
import math
from fractions import Fraction

import numpy as np
import pyarrow
import pytest
from pytest import approx

from strataplan.frames.schemes import by_size
from strataplan.frames.schemes.pool import Listing
from strataplan.frames.schemes.simple import EveryKth
from strataplan.frames.selection import Selection, draw, numbers
from strataplan.frames.units import Units
from strataplan.model.design import Labels

BY_SIZE = [Selection(method, size="size") for method in ("systematic", "sequential-poisson", "pareto")]


def number(text):
    return (int(hashlib.sha256(text.encode()).hexdigest()[:13], 16) + 0.5) / 2**52


def drawn(ids, strata, sizes, selection, **columns):
    arrays = {name: np.asarray(values, float) for name, values in columns.items()}
    units = Units(len(ids), numbers=arrays, ids={"id": pyarrow.array(ids, "large_string")})
    return draw(units, units.ids["id"], strata, np.asarray(sizes), selection).drawn


def exact_probabilities(sizes, count):
    certain = set()
    while True:
        rest = sum(size for name, size in sizes.items() if name not in certain)
        found = {name: 1 if name in certain else Fraction((count - len(certain)) * sizes[name], rest) for name in sizes}
        if (reached := {name for name in sizes if found[name] >= 1}) == certain:
            return found
        certain = reached


def by_definition(sizes, keys, count, selection):
    """One stratum, named S."""
    u = {name: number(f"{selection.seed}:{name}") for name in sizes}
    p = exact_probabilities(sizes if selection.size else dict.fromkeys(sizes, 1), count)
    if selection.method == "systematic":
        start = Fraction(number(f"{selection.seed}:stratum:S") if selection.start is None else str(selection.start))
        listing, passed, picked = sorted(sizes, key=lambda name: (keys[name], u[name])), 0, []
        for name in listing:
            if math.ceil(passed + p[name] - start) > math.ceil(passed - start):
                picked.append(name)
            passed += p[name]
        return sorted(picked, key=lambda name: p[name] < 1), p

    def rank(name):
        own = (u[name] - (selection.start or 0)) % 1
        if p[name] == 1 or selection.method == "simple":
            return p[name] < 1, own
        return True, own / p[name] if selection.method != "pareto" else own * (1 - p[name]) / (p[name] * (1 - own))

    return sorted(sizes, key=rank)[:count], p


@pytest.mark.parametrize("scheme", [Selection(), Selection("systematic"), *BY_SIZE], ids=str)
def test_a_scheme_follows_its_definition_in_any_row_order(scheme):
    rng = np.random.default_rng(1)
    for trial in range(80):
        population = int(rng.integers(1, 40))
        ids, count = [f"é{k}" for k in rng.permutation(population)], int(rng.integers(1, population + 1))
        sizes, keys = np.ceil(rng.lognormal(1, 1.5, population)).astype(int).tolist(), rng.integers(0, 4, population)
        choices = {"seed": str(trial), "start": [None, 0, 0.25, 0.5][trial % 4]}
        sort_by = ["key"] if scheme.method == "systematic" else []
        selection = Selection(**vars(scheme) | choices | {"sort_by": sort_by})
        found = drawn(ids, Labels.of(["S"] * population), [count], selection, size=sizes, key=keys)
        expected, p = by_definition(
            dict(zip(ids, sizes, strict=True)), dict(zip(ids, keys, strict=True)), count, selection
        )
        assert [ids[row] for row in found.rows] == expected
        assert found.probability == approx([float(p[name]) for name in expected])
        assert found.certainty.tolist() == [p[name] == 1 for name in expected]
        assert found.weight * found.probability == approx(1)


@pytest.mark.parametrize(
    ("scheme", "approximation"),
    [(Selection(), 0), (Selection("systematic"), 0), (BY_SIZE[0], 0), (BY_SIZE[1], 0.03), (BY_SIZE[2], 0.01)],
    ids=str,
)
def test_units_are_drawn_as_often_as_stated(scheme, approximation):
    """Each of many copies of one stratum is an independent draw."""
    copies, sizes, count = 4000, [400, *range(10, 39)], 9
    strata = Labels([f"S{k}" for k in range(copies)], np.arange(copies).repeat(len(sizes)))
    ids = [str(k) for k in range(len(strata.codes))]
    found = drawn(ids, strata, [count] * copies, Selection(**vars(scheme) | {"seed": "often"}), size=sizes * copies)
    unit = found.rows % len(sizes)
    stated = np.zeros(len(sizes))
    stated[unit] = found.probability
    assert stated.sum() == approx(count)
    error = np.abs(np.bincount(unit) / copies - stated)
    assert (error <= 3.5 * np.sqrt(stated * (1 - stated) / copies) + approximation * stated).all()


def test_numbers_come_from_sha256_past_the_end_of_a_chunk():
    names = [f"ü{k}" for k in range(20_000)]
    assert numbers.seeded("s", pyarrow.array(names)).tolist() == [number(f"s:{name}") for name in names]
    assert numbers.seeded("2027", pyarrow.array(["A01"]))[0] == 0.8310212604131478


def test_equal_numbers_go_by_id_as_text():
    ids, selection = ["9", "b", "10", "Z", "a", "1"], Selection(random_number="prn")
    found = drawn(ids, Labels.of(["S"] * 6), [4], selection, prn=[0.5, 0.2, 0.5, 0.5, 0.2, 0.7])
    assert [ids[row] for row in found.rows] == ["a", "b", "10", "9"]


def test_rounding_does_not_move_a_position_or_hide_a_certain_unit():
    def listing(count):
        return Listing.of(np.arange(count), (), keep_order=True)

    def positions(scheme, start):
        return scheme.pick(None, start).tolist()

    # In floats, (0.29 + 0) × 100 is 28.999…, and 2 × 0.3 is less than 0.1 + 0.2 + 0.3.
    assert positions(EveryKth(listing(100), 1), 0.29) == [29]
    assert by_size.probabilities(np.array([0.3, 0.1, 0.2]), 2)[0] == 1
    last = np.nextafter(1, 0)
    assert positions(EveryKth(listing(10), 3), last) == [3, 6, 9]
    assert positions(by_size.PassingSteps(listing(0), listing(10), 3, np.ones(10)), last) == [3, 6, 9]


@pytest.mark.parametrize("scheme", BY_SIZE, ids=str)
def test_sizes_far_apart_still_fill_the_sample(scheme):
    selection = Selection(**vars(scheme) | {"random_number": "prn", "start": 1e-20})
    found = drawn([*"abcd"], Labels.of(["S"] * 4), [2], selection, size=[1e50, 1e30, 1e-50, 1], prn=[0.5, 0.5, 0, 0.5])
    assert len(set(found.rows)) == 2
    assert np.isfinite(found.weight).all()
