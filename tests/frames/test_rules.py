"""Placing units by rules, against a test of every rule on every unit."""

import math

import numpy as np
import pytest

from strataplan.frames.rules import Between, Is, Missing, as_json, place
from strataplan.frames.units import Units
from strataplan.model.design import Labels
from strataplan.model.spellings import positions_in
from strataplan.schemas.rules import RuleField


def meets(value, condition):
    if isinstance(condition, Is):
        return value == condition.label
    if value is None or isinstance(condition, Missing):
        return value is None and isinstance(condition, Missing)
    return condition == Between() or condition.above < value <= condition.up_to


def frame(**columns):
    texts = {name for name, values in columns.items() if any(isinstance(value, str) for value in values)}
    return Units(
        len(next(iter(columns.values()))),
        numbers={name: np.array(values, float) for name, values in columns.items() if name not in texts},
        labels={name: Labels.of(columns[name]) for name in texts},
    )


def random_rule(rng):
    def band():
        ends = np.sort(rng.choice([-math.inf, 0, 1, 2, 3, 4, math.inf], 2, replace=False))
        return Missing() if rng.random() < 0.15 else Between(*ends)

    label = [Is("a"), Is("b"), Is("c"), Is(None), Missing(), Between()][rng.integers(6)]
    return {name: own for name, own in {"x": band(), "y": band(), "kind": label}.items() if rng.random() < 0.85}


@pytest.mark.parametrize("seed", range(60))
def test_any_boxes_find_the_units_in_none_one_or_several(seed):
    rng = np.random.default_rng(seed)
    numbers = [None, -1, 0, 0.5, 1, 2, 2.5, 3, 4, 5]
    columns = {"x": rng.choice(numbers, 150), "y": rng.choice(numbers, 150), "kind": rng.choice([*"abcd", None], 150)}
    rules = [random_rule(rng) for _ in range(rng.integers(1, 14))]
    found = place(rules, frame(**columns))
    for unit in range(150):
        met = {h for h, rule in enumerate(rules) if all(meets(columns[name][unit], rule[name]) for name in rule)}
        named = {found.stratum[unit], found.rival[unit]} - {-1}
        assert named <= met
        assert len(named) == min(len(met), 2)


def test_a_pinwheel_has_no_clear_cut_and_is_still_placed():
    boxes = [(0, 2, 0, 1), (2, 3, 0, 2), (1, 3, 2, 3), (0, 1, 1, 3), (1, 2, 1, 2)]
    rules = [{"x": Between(a, b), "y": Between(c, d)} for a, b, c, d in boxes]
    found = place(rules, frame(x=[1, 2, 3] * 3, y=[1] * 3 + [2] * 3 + [3] * 3))
    assert found.stratum.tolist() == [0, 0, 1, 3, 4, 1, 3, 2, 2]
    assert (found.rival == -1).all()


def test_more_strata_than_a_byte_can_number():
    rules = [{"x": Between(k, k + 1)} for k in range(700)]
    assert place(rules, frame(x=np.arange(700.0, 0, -1))).stratum.tolist() == list(range(699, -1, -1))


def test_one_column_may_be_a_label_in_one_rule_and_a_number_in_another():
    units = Units(3, numbers={"x": np.array([0.0, 4, 9])}, labels={"x": Labels.of(["0", "4", "9"])})
    rules = [{"x": Is("0")}, {"x": Between(0, 5)}, {"x": Between(5)}]
    assert place(rules, units).stratum.tolist() == [0, 1, 2]


def test_a_flag_is_met_however_the_frame_spells_it():
    rules, units = [{"big": Is("false")}, {"big": Is("true")}], frame(big=["Yes", "0", "x", None, "FALSE", "maybe"])
    assert place(rules, units).stratum.tolist() == [1, 0, 1, 0, 0, -1]
    assert place([*rules, {"big": Is(None)}], units).stratum[3] == 2


@pytest.mark.parametrize(
    ("planned", "found", "positions"),
    [
        (["1", "north", "4/0"], ["004/00", "NORTH", "01"], [2, 1, 0]),
        (["7.0/TRUE", "-2,0", "10.00", "1,000", "1.05"], ["10", "7/true", "-2", "1", "1.5"], [2, 0, 1, -1, -1]),
        (["1"], ["1", "01"], [0, -1]),
        (["1"], ["01", "001"], [-1, -1]),
        (["a", "A"], ["A", "a"], [1, 0]),
        (["1a", "10"], ["01a", "1"], [-1, -1]),
    ],
)
def test_labels_pair_up_across_case_and_padding_but_never_merge(planned, found, positions):
    assert positions_in(planned, found).tolist() == positions


def test_a_rule_survives_json():
    rule = {"a": Is("4"), "b": Is(None), "c": Between(9, 49), "d": Between(up_to=0.1), "e": Between(), "f": Missing()}
    assert as_json(rule)["d"] == {"up_to": 0.1}
    assert RuleField().check(as_json(rule)) == rule
