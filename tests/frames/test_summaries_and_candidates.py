import numpy as np
import pytest
from pytest import approx

from benchmarks.synthetic import frame
from strataplan.frames.candidates import cumulative_root_cuts
from tests.support.api import answer, call, codes, refusal, sizes, table

VARIABLES = ["staff", "turnover"]


def summary(units, **request):
    return answer("summarise", {"units": units, "stratify_by": ["s"], "variables": ["y"], **request})


def values_by_stratum(units, id_of):
    groups = {}
    for position, unit in enumerate(units):
        groups.setdefault(id_of(position, unit), []).append([unit[name] for name in VARIABLES])
    return {id_: np.array(values) for id_, values in groups.items()}


def test_simulated_samples_have_the_predicted_variances():
    units, random, draws = frame(4000), np.random.default_rng(1), 6000
    found = summary(units, stratify_by=["region", "size"], variables=VARIABLES, domains=["region"])
    precision = [{"cv": 0.02}, {"domain": "region", "cv": 0.04}]
    plan = answer("bethel", {"strata": found["strata"], "variables": found["variables"], "precision": precision})
    values, totals = values_by_stratum(units, lambda _, unit: f"{unit['region']}/{unit['size']}"), {}
    for stratum in plan["strata"]:
        own = values[stratum["id"]]
        drawn = random.permuted(np.tile(np.arange(len(own)), (draws, 1)), axis=1)[:, : stratum["sample_size"]]
        totals[stratum["id"]] = own[drawn].sum(axis=1) * stratum["weight"]
    assert len(plan["estimates"]) == 8
    for estimate in plan["estimates"]:
        estimated = sum(total for id_, total in totals.items() if id_.startswith(estimate["value"] or ""))
        # Over 6,000 draws, a variance has a standard error of about 2%.
        assert estimated[:, VARIABLES.index(estimate["variable"])].var() == approx(estimate["variance"], rel=0.08)


def test_covariances_are_numpys():
    units = frame(500)
    values = values_by_stratum(units, lambda _, unit: unit["size"])
    found = summary(units, stratify_by=["size"], variables=VARIABLES, covariance=True)
    for stratum in found["strata"]:
        own = values[stratum["id"]]
        assert (stratum["population"], stratum["mean"]) == (len(own), approx(own.mean(axis=0)))
        assert stratum["covariance"] == approx(np.cov(own.T))
    assert sum(sizes(answer("generalized-variance", {"strata": found["strata"], "sample_size": 50}))) == 50


def test_a_large_mean_costs_no_precision():
    found = summary(table(s=[1, 1, 1, 2, 2, 2], y=[1e15 + 1, 1e15 + 2, 1e15 + 3, 0.1, 0.1, 0.1]))
    assert [stratum["sd"] for stratum in found["strata"]] == [[1], [0]]


def test_missing_values_are_counted_and_never_zero():
    units = [*table(s=["a", "a", "a", None, "b", "b", "c"], y=[2, 4, None, 9, 5, None, 7]), {"s": "a"}]
    found = summary(units)
    assert found["strata"] == [
        {"id": "a", "population": 4, "mean": [3], "sd": [approx(2**0.5)]},
        {"id": "b", "population": 2, "mean": [5]},
        {"id": "c", "population": 1, "mean": [7], "sd": [0]},
    ]
    assert (found["missing"], found["units_used"]) == ({"y": 3, "s": 1}, 7)
    assert codes(found) == ["missing_values", "units_left_out", "too_few_values"]


def test_weights_stand_for_last_years_population():
    (found,) = summary(table(s=[1] * 3, y=[1, 2, 6], w=[10, 20, 10.2]), weight="w")["strata"]
    mean = np.average([1, 2, 6], weights=[10, 20, 10.2])
    variance = np.average((np.array([1, 2, 6]) - mean) ** 2, weights=[10, 20, 10.2]) * 3 / 2
    assert found == {"id": "1", "population": 40, "mean": [approx(mean)], "sd": [approx(variance**0.5)]}


def test_labels_are_sorted_and_never_collide():
    assert [s["id"] for s in summary(table(s=[10, 9, "9", 2.0], y=[1] * 4))["strata"]] == ["2", "9", "10"]
    assert len(summary(table(s=["a/b", "a"], t=["c", "b/c"], y=[1, 2]), stratify_by=["s", "t"])["strata"]) == 2
    assert [s["id"] for s in summary(table(s=[True, 1], y=[1, 2]))["strata"]] == ["1", "true"]


@pytest.mark.parametrize(
    ("change", "more", "pointer", "words"),
    [
        ({"d": "west"}, {"domains": ["d"]}, "/units/1/d", "Stratum 'a' lies in both 'east' and 'west'"),
        ({"y": "seven"}, {}, "/units/1/y", "not a number"),
        ({"s": ["a"]}, {}, "/units/1/s", "not an array"),
        ({"w": None}, {"weight": "w"}, "/units/1/w", "Required"),
        ({}, {"variables": ["yy"]}, "/variables/0", "Did you mean 'y'"),
    ],
)
def test_refusals(change, more, pointer, words):
    unit = {"s": "a", "y": 1, "d": "east", "w": 2}
    fault = refusal("summarise", {"units": [unit, unit | change], "stratify_by": ["s"], "variables": ["y"], **more})
    assert (fault["pointer"], words in fault["message"]) == (pointer, True)


def test_cumulative_root_cuts_match_the_known_ones_of_an_exponential():
    scores = -np.log(1 - (np.arange(200_000) + 0.5) / 200_000)
    assert cumulative_root_cuts(scores, 4) == approx(-2 * np.log([0.75, 0.5, 0.25]), rel=0.04)


def test_candidates_are_ranked_and_can_be_rebuilt_and_posted_on():
    units = [*frame(800), {"staff": 3, "size": "small"}]
    request = {"units": units, "variables": VARIABLES, "sample_size": 60, "strata_count": 4, "candidates": ["size"]}
    found = answer("stratify", request)
    ranks = [candidate["log_determinant"] for candidate in found["candidates"]]
    assert (ranks, len(ranks), codes(found)) == (sorted(ranks), 5, ["units_left_out"])
    for candidate in found["candidates"]:
        *assignments, unplaced = candidate["assignments"]
        assert unplaced is None
        if candidate["kind"] != "given":
            scores = [
                candidate["intercept"] + sum(c * unit[name] for name, c in candidate["coefficients"].items())
                for unit in units[:-1]
            ]
            assert assignments == [str(band + 1) for band in np.searchsorted(candidate["cut_points"], scores)]
            assert len(candidate["strata"]) == 4
        values = values_by_stratum(units[:-1], lambda position, _, own=assignments: own[position])
        for regression in candidate["regressions"]:
            staff, turnover = values[regression["id"]].T
            assert regression["slopes"] == approx([np.polyfit(staff, turnover, 1)[0]])
            assert regression["correlation"] == approx(np.corrcoef(staff, turnover))
        posted = answer("generalized-variance", {"strata": candidate["strata"], "sample_size": 60})
        assert (posted["details"]["log_determinant"], sizes(posted)) == (
            candidate["log_determinant"],
            candidate["sample_sizes"],
        )


def test_bands_along_the_regression_line_win_where_the_data_lie_in_such_bands():
    random = np.random.default_rng(0)
    staff = random.uniform(0, 100, 900)
    units = table(staff=staff, turnover=2 * staff + 10 * random.integers(3, size=900) + random.normal(0, 0.3, 900))
    best = answer("stratify", {"units": units, "variables": VARIABLES, "sample_size": 60, "strata_count": 3})[
        "candidates"
    ][0]
    assert best["kind"] == "residual"
    assert all(regression["correlation"][0][1] > 0.999 for regression in best["regressions"])


def test_a_candidate_that_the_sample_cannot_cover_ranks_last():
    units = [unit | {"own": position % 20} for position, unit in enumerate(frame(200))]
    request = {"units": units, "variables": VARIABLES, "sample_size": 12, "strata_count": 3, "candidates": ["own"]}
    assert answer("stratify", request)["candidates"][-1]["problem"]["code"] == "infeasible"
    assert call("stratify", request | {"sample_size": 2})["code"] == "infeasible"
