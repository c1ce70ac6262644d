"""The figures that the papers print."""

import numpy as np
import pytest
from pytest import approx

from tests.support.api import answer, codes, continuous, sizes
from tests.support.files import example


def variances(document):
    return [estimate["variance"] for estimate in document["estimates"]]


@pytest.mark.parametrize(
    ("table", "method", "expected", "variance"),
    [
        (1, "proportional", [40, 80], 1000**2 * 45**2 / 120 * 18),
        (1, "neyman", [60, 60], 1000**2 * 45**2 / 120 * 16),
        (1, "size-proportional", [60, 60], 1000**2 * 45**2 / 120 * 16),
        (3, "proportional", [80, 160], 1000**2 * 50**2 / 80 * 18),
        (3, "neyman", [160, 80], 1000**2 * 50**2 / 80 * 12),
    ],
)
def test_deming_plans_a_and_b(table, method, expected, variance):
    found = answer(method, example(f"deming-table-{table}"))
    assert (sizes(found), variances(found)) == (expected, [approx(variance)])


def test_deming_problem_two_inverts_problem_one():
    request = example("deming-table-3") | {"sample_size": None, "precision": [{"variance": 375e6}]}
    assert sizes(answer("neyman", request)) == [160, 80]


def test_mergerson_rounds():
    found = answer("take-all", example("mergerson"))
    first, second = found["details"]["rounds"]
    assert (round(first["total"]), np.round(first["sizes"]).tolist(), first["capped"]) == (159, [13, 19, 127], ["3"])
    assert second["sizes"] == approx(continuous(found))
    assert (sizes(found), found["totals"]["cost"]) == ([16, 24, 100], 324)
    assert [stratum["bound"] for stratum in found["strata"]] == [None, None, "take_all"]


def test_mergerson_can_be_beaten_by_one():
    found = answer("optimum", example("mergerson") | {"options": None})
    assert (found["totals"]["cost"], found["diagnostics"]["status"]) == (323, "optimal")


def test_cochran_procedure_caps_in_turn():
    strata = [{"population": 10, "sd": 1000}, {"population": 30, "sd": 10}, {"population": 200, "sd": 1}]
    rounds = answer("take-all", {"strata": strata, "sample_size": 70})["details"]["rounds"]
    assert [each["capped"] for each in rounds] == [["1"], ["2"], []]
    assert [each["sizes"] for each in rounds[1:]] == [approx([10, 36, 24]), approx([10, 30, 30])]


def test_varshney_and_ahsan_table_3():
    found = answer("mixed", example("varshney-ahsan"))
    assert [group["alpha"] for group in found["details"]["groups"]] == approx([38.4424, 629.9918, 76.7927], rel=1e-4)
    assert continuous(found) == approx([38.4424] * 3 + [54.9353, 58.7152, 53.7626, 90.0010], rel=1e-4)
    assert found["diagnostics"]["continuous_objective"] == approx(0.6783, abs=5e-5)
    assert found["details"]["relative_loss"] == approx(0.002483, rel=1e-3)


def test_varshney_and_ahsan_table_4():
    found = answer("yates", example("varshney-ahsan") | {"groups": None})
    assert continuous(found) == approx([39.4205, 42.3422, 32.6082, 54.0369, 59.8189, 53.8293, 90.1128], rel=2e-4)
    assert found["diagnostics"]["continuous_objective"] == approx(0.6766, abs=5e-5)


def test_varshney_and_ahsan_table_5():
    methods = [{"method": name} for name in ("cochran-average", "chatterjee", "trace", "mixed")]
    found = answer("compare", example("varshney-ahsan") | {"methods": methods})
    printed = [
        ([39, 42, 32, 54, 59, 54, 91], [0.52647, 0.82826], 3996),
        ([39, 42, 32, 54, 59, 54, 91], [0.52647, 0.82826], 3996),
        ([39, 42, 33, 54, 60, 54, 90], [0.52671, 0.82689], 3999),
        ([38, 38, 38, 55, 59, 54, 90], [0.52800, 0.82963], 3997),
    ]
    for result, row, (expected, both, cost) in zip(found["results"], found["summary"], printed, strict=True):
        assert (sizes(result), variances(result)) == (expected, approx(both, rel=1e-4))
        assert (row["cost"], row["trace"]) == (cost, approx(sum(both), rel=1e-4))


def test_rahim_and_currie_conclusions_on_synthetic_data_of_their_shape():
    clothing = example("clothing-synthetic")
    most, upper_quartile, median = (answer("percentile", clothing | {"percentile": rank}) for rank in (100, 75, 50))
    costs = [found["totals"]["cost"] for found in (most, answer("bethel", clothing), upper_quartile, median)]
    assert (len(most["strata"]), len(most["estimates"])) == (39, 14)
    assert costs == sorted(costs, reverse=True)
    assert "targets_missed" not in codes(most)
    assert 0 < len(upper_quartile["details"]["missed"]) <= len(median["details"]["missed"])
