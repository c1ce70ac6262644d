import numpy as np
import pytest
from pytest import approx

from strataplan.frames.designs.boxes import cut_point
from strataplan.model import deadline
from strataplan.model.limits import Limits
from strataplan.solvers.cuts import boxes, forest
from tests.support.api import answer, call, codes, refusal, sizes, table
from tests.support.cuts import members

CV = [{"cv": 0.03}]
ONE = {"variables": ["x"], "cut_by": ["x"], "strata_count": 4, "precision": CV}
TWO = {"variables": ["x", "y"], "cut_by": ["x", "y"], "strata_count": 4, "precision": CV}


@pytest.fixture(autouse=True)
def _short_searches(monkeypatch):
    monkeypatch.setattr(boxes, "_EFFORTS", (1.2e5,) * 3)


def firms(count=300, seed=0):
    random = np.random.default_rng(seed)
    size = random.normal(size=count)
    return table(
        id=[f"F{number}" for number in range(count)],
        region=random.choice(["north", "south"], count).tolist(),
        x=np.exp(4 + 1.3 * size).round(1).tolist(),
        y=np.ceil(np.exp(1 + size + random.normal(0, 0.7, count))).tolist(),
    )


def designed(units, request, **more):
    """The answer, once its rules are seen to put each unit in one stratum."""
    found = answer("design", {"units": units, **request, **more, "assignments": True})
    for stratum in found["strata"]:
        own = members(units, stratum)
        assert own == [unit for unit, name in zip(units, found["assignments"], strict=True) if name == stratum["id"]]
        assert len(own) == stratum["population"]
    assert sum(stratum["population"] for stratum in found["strata"]) == len(units)
    return found


def of_values(values, **more):
    return designed(table(x=values), ONE, **more)


def total(found):
    return found["totals"]["sample_size"]


def test_the_strata_of_an_answer_give_its_precision_again():
    units = [unit | {"price": 1 + unit["y"] % 3, "rate": 0.9 + unit["y"] % 2 / 10} for unit in firms()]
    precision = [{"cv": 0.05}, {"domain": "region", "cv": 0.1}]
    more = {
        "domains": ["region"],
        "cost": "price",
        "response_rate": "rate",
        "residuals": {"x": {"sd": 0.1, "power": 1}},
    }
    found = designed(units, TWO, precision=precision, **more)
    for stratum in found["strata"]:
        x, y, price, rate = np.array([[u[k] for k in ("x", "y", "price", "rate")] for u in members(units, stratum)]).T
        assert stratum["mean"] == approx([x.mean(), y.mean()])
        assert np.square(stratum["sd"]) == approx([x.var(ddof=1) + np.mean((0.1 * x) ** 2), y.var(ddof=1)])
        assert (stratum["unit_cost"], stratum["response_rate"]) == approx((price.mean(), rate.mean()))
    kept = ("id", "population", "sample_size", "mean", "sd", "domains", "response_rate", "take_all")
    strata = [{name: own[name] for name in kept} | {"cost": own["unit_cost"]} for own in found["strata"]]
    again = answer("evaluate", {"strata": strata, "variables": found["variables"], "precision": precision})
    assert [own["cv"] for own in again["estimates"]] == approx([own["cv"] for own in found["estimates"]])
    assert again["totals"] == approx(found["totals"])


@pytest.mark.parametrize("request_", [ONE, TWO, TWO | {"domains": ["region"], "sample_size": 60}])
def test_neither_the_order_of_the_rows_nor_the_units_of_measurement_matter(request_):
    units = firms()
    found = designed(units, request_)
    shuffled = designed([units[at] for at in np.random.default_rng(1).permutation(len(units))], request_)
    assert shuffled["strata"] == found["strata"]
    rescaled = designed([unit | {"x": unit["x"] * 0.037, "y": unit["y"] * 1e6 / 7} for unit in units], request_)
    assert [(own["population"], own["sample_size"]) for own in rescaled["strata"]] == [
        (own["population"], own["sample_size"]) for own in found["strata"]
    ]


def test_exact_ties_between_designs_fall_the_same_way_in_any_unit():
    shapes = {
        tuple(own["population"] for own in of_values((np.arange(1, 104) * unit).tolist())["strata"])
        for unit in (1, 0.1, 7e-9, 3e11)
    }
    assert len(shapes) == 1


@pytest.mark.parametrize("variables", [["x"], ["x", "y"]])
@pytest.mark.parametrize("goal", [{}, {"precision": None, "sample_size": 40}])
def test_several_columns_are_never_worse_than_one_even_with_no_effort(monkeypatch, variables, goal):
    monkeypatch.setattr(boxes, "_EFFORTS", (0,) * 3)
    request = TWO | goal | {"variables": variables}
    both, *alone = (designed(firms(), request, cut_by=by)["diagnostics"] for by in (["y", "x"], ["x"], ["y"]))
    assert both["objective"] <= min(own["objective"] for own in alone) * (1 + 1e-9)
    assert (both["status"], both["lower_bound"], both["gap"]) == ("stationary", None, None)


def test_boxes_find_a_structure_that_no_one_column_shows():
    x, w = np.indices((12, 12)).reshape(2, -1)
    units = table(x=x.tolist(), w=w.tolist(), y=(1 + 50 * ((x > 3) ^ (w > 7))).tolist())
    found = designed(units, TWO, variables=["y"], cut_by=["x", "w"], precision=[{"cv": 0.001}])
    assert sizes(found) == [2] * 4


def test_ids_and_rules_read_as_a_person_would_write_them():
    units = table(x=[3, 4, 9, 9, 1187, 1243.5, 1260, 90000, 95000], region=[7.0] * 9, y=[1] * 9)
    found = designed(units, ONE, stratify_by=["region"], strata_count=3, precision=[{"cv": 0.001}])
    assert [own["id"] for own in found["strata"]] == ["7/x<=1000", "7/1000<x<=50000", "7/x>50000"]
    assert found["strata"][1]["rule"] == {"region": {"is": "7"}, "x": {"above": 1000, "up_to": 50000}}


@pytest.mark.parametrize(
    ("below", "above", "point"),
    [
        (9, 10, 9),
        (1187, 1243.5, 1200),
        (-3.2, 4, 0),
        (-0.31, -0.3, -0.31),
        (-5, 0, -2),
        (0, 0.004, 0),
        (0.1 + 0.2, 0.30000000000000010, 0.30000000000000004),
        (1.21e-50, 1e50, 1e49 * 5),
    ],
)
def test_a_cut_point_is_the_roundest_number_that_parts_two_values(below, above, point):
    assert below <= cut_point(below, above) < above
    assert cut_point(below, above) == approx(point, rel=1e-15)


@pytest.mark.parametrize(
    ("values", "populations"),
    [([5] * 30, [30]), ([7], [1]), ([1, 2, 3], [3]), ([0] * 50 + [-4] * 9, [9, 50]), ([5] * 20 + [9] * 20, [20, 20])],
    ids=["constant", "one unit", "too few to cut", "zeros and negatives", "more strata than values"],
)
def test_degenerate_columns(values, populations):
    found = of_values(values, strata_count=1000)
    assert [own["population"] for own in found["strata"]] == populations
    assert found["diagnostics"]["status"] == "optimal"
    assert ("fitted_to_frame" in codes(found)) == (len(populations) > 1)


@pytest.mark.parametrize("giant", [1e13, -1e13])
def test_a_giant_unit_costs_the_others_no_digits(giant):
    values = [unit["x"] for unit in firms()]
    goal = {"precision": [{"standard_error": 900}], "min_population": 1}
    with_giant = of_values([*values, giant], strata_count=5, **goal)
    assert with_giant["diagnostics"]["status"] == "optimal"
    assert total(with_giant) == total(of_values([*values, giant / 1e7], strata_count=5, **goal))


def test_a_large_mean_costs_no_digits():
    values, goal = np.array([unit["x"] for unit in firms()]), {"precision": [{"standard_error": 900}]}
    assert sizes(of_values((values + 1e10).tolist(), **goal)) == sizes(of_values(values.tolist(), **goal))


def test_each_cell_with_a_target_of_its_own_is_proved():
    units = [*firms(), {"region": "island", "x": 3.0}]
    found = designed(units, ONE, domains=["region"], precision=[{"domain": "region", "cv": 0.03}])
    apart = [designed([u for u in units if u["region"] == own], ONE) for own in ("north", "south", "island")]
    assert (total(found), found["diagnostics"]["status"]) == (sum(map(total, apart)), "optimal")


def test_units_that_lack_cut_values_form_a_stratum_for_each_pattern():
    units = firms() + table(region=["north"] * 6, x=[None] * 4 + [5, None], y=[2, 3, 9, None, None, None])
    found = designed(units, TWO, stratify_by=["region"], strata_count=2, min_population=5)
    extra = {own["id"]: own for own in found["strata"] if any("missing" in band for band in own["rule"].values())}
    assert {name: own["population"] for name, own in extra.items()} == {
        "north/no y": 1,
        "north/no x": 3,
        "north/no x/no y": 2,
    }
    assert extra["north/no x"]["rule"] == {"region": {"is": "north"}, "x": {"missing": True}, "y": {}}
    north = np.array([u["x"] for u in units if u["region"] == "north" and u["x"] is not None])
    assert extra["north/no x"]["mean"] == approx([north.mean(), 14 / 3])
    assert extra["north/no x"]["sd"] == approx([north.std(ddof=1), np.std([2, 3, 9], ddof=1)])
    assert {"missing_cut_values", "borrowed_spread", "missing_values"} <= set(codes(found))
    assert len(found["strata"]) == 2 * 2 + 3


def test_gaps_outside_the_cut_strata_keep_the_proof_and_gaps_inside_them_do_not():
    units = firms()
    assert designed([*units, {"x": None}, {"x": None}], ONE)["diagnostics"]["status"] == "optimal"
    gappy = [unit | {"y": None} if at % 3 == 0 else unit for at, unit in enumerate(units)]
    found = designed(gappy, ONE, variables=["y"])
    assert (found["diagnostics"]["status"], found["diagnostics"]["lower_bound"]) == ("stationary", None)
    assert "borrowed_spread" not in codes(found)


def test_units_without_a_label_make_a_cell():
    found = designed([*firms(), {"x": 4}, {"x": 6}], ONE, domains=["region"])
    blank = next(own for own in found["strata"] if own["rule"]["region"] == {"is": None})
    assert (blank["id"], blank["population"]) == ("(missing)", 2)
    assert "missing_labels" in codes(found)


def test_flagged_units_are_taken_whole_and_apart():
    found = designed([unit | {"must": unit["y"] > 15} for unit in firms()], ONE, take_all="must")
    last = found["strata"][-1]
    assert (last["id"], last["rule"], last["take_all"]) == ("take-all", {"must": {"is": "true"}, "x": {}}, True)
    assert last["sample_size"] == last["population"]
    assert len(found["strata"]) == 5


def test_costs_do_not_steer_a_given_size():
    units, goal = [unit | {"price": 1 + unit["x"]} for unit in firms()], {"precision": None, "sample_size": 50}
    plain, priced = designed(units, ONE, **goal), designed(units, ONE, cost="price", **goal)
    assert (sizes(priced), priced["diagnostics"]["status"]) == (sizes(plain), "optimal")
    assert priced["totals"]["cost"] == approx(sum(own["unit_cost"] * own["sample_size"] for own in priced["strata"]))
    assert priced["totals"]["cost"] > 100


def test_a_target_on_the_mean_and_a_fixed_cost_carry_into_the_bound():
    units, on_mean = firms(), {"precision": [{"standard_error": 2}], "options": {"estimand": "mean"}}
    found = designed(units, ONE, cost=2.5, fixed_cost=100, **on_mean)
    assert total(found) == total(designed(units, ONE, precision=[{"standard_error": 2 * len(units)}]))
    assert found["diagnostics"]["lower_bound"] == 100 + 2.5 * total(found)


def test_residuals_by_a_column_equal_those_by_a_formula_and_end_the_warning():
    units = [unit | {"noise": (0.3 * unit["x"]) ** 2} for unit in firms()]
    formula, column = (
        designed(units, ONE, residuals={"x": own}) for own in ({"sd": 0.3, "power": 1}, {"variance": "noise"})
    )
    assert sizes(formula) == sizes(column)
    assert total(formula) > total(designed(units, ONE))
    assert codes(formula) == []
    (warning,) = designed(units, TWO, residuals={"x": {"sd": 1}})["warnings"]
    assert (warning["code"], "of 'y', so" in warning["message"]) == ("fitted_to_frame", True)


@pytest.mark.parametrize(
    "more",
    [
        {"method": "proportional", "variables": None},
        {"method": "generalized-variance"},
        {"method": "neyman", "variable": "y"},
    ],
)
def test_without_cuts_any_method_sizes_the_cells(more):
    request = {"variables": ["x", "y"], "stratify_by": ["region"]}
    found = designed(firms(), request, sample_size=50, **more)
    summary = answer("summarise", {"units": firms(), "covariance": True, **request})
    method, rest = more["method"], {"variable": more.get("variable"), "variables": summary["variables"]}
    assert sizes(found) == sizes(answer(method, {"strata": summary["strata"], "sample_size": 50, **rest}))
    assert [own["id"] for own in found["strata"]] == ["north", "south"]


def test_the_sample_is_the_one_that_the_saved_strata_draw():
    units, how = firms(), {"id": "id", "selection": {"seed": "2027", "reserves": 1}}
    found = designed(units, TWO, domains=["region"], **how)
    again = answer("draw", {"units": units, "strata": found["strata"], **how})
    assert (found["sample"], found["reserves"]) == (again["sample"], again["reserves"])
    assert len(found["sample"]) == total(found)


def test_the_deadline_ends_the_search_with_the_best_design_so_far(monkeypatch):
    now, follow = [0.0], forest.Forest._follow_prices

    def slow_round(self):
        now[0] = 80.0
        follow(self)

    monkeypatch.setattr(deadline.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(forest.Forest, "_follow_prices", slow_round)
    found = answer("design", {"units": firms(), **TWO}, solve_until=100)
    assert "deadline_reached" in codes(found)
    assert all(own["met"] for own in found["estimates"])
    assert len(found["strata"]) == 4


@pytest.mark.parametrize(
    ("change", "pointer", "words"),
    [
        ({"strata_count": None}, "/strata_count", "Required"),
        ({"cut_by": None}, "/strata_count", "needs `cut_by`"),
        ({"variables": None}, "/variables", "Required"),
        ({"precision": None}, "/precision", "Give a target"),
        ({"method": "neyman"}, "/method", "`bethel`"),
        ({"method": "bethel", "budget": 9}, "/budget", "minimax"),
        ({"domain_limits": [{"domain": "region", "min": 9}]}, "/domain_limits", "cannot honour"),
        ({"cut_by": ["z"]}, "/cut_by/0", "No unit has the column"),
        ({"cut_by": ["region"]}, "/units/0/region", "a number"),
        ({"stratify_by": ["x"]}, "/cut_by/0", "already makes the cells"),
        ({"precision": [{"domain": "region", "cv": 0.1}]}, "/precision/0/domain", "not in `domains`"),
        ({"precision": [{"domain": "id", "cv": 0.1}]}, "/precision/0/domain", "not known yet"),
        ({"residuals": {"X": {"sd": 1}}}, "/residuals/X", "Did you mean 'x'"),
        ({"residuals": {"x": 0.3}}, "/residuals/x", "an object"),
        ({"residuals": {"x": {"power": 1}}}, "/residuals/x/sd", "either"),
        ({"residuals": {"x": {"variance": 4}}}, "/residuals/x/variance", "square root"),
        ({"residuals": {"x": {"sd": 1e50, "power": 3}}}, "/residuals/x", "above 1e50"),
        ({"cost": 0}, "/cost", "above 0"),
        ({"response_rate": 80}, "/response_rate", "at most 1"),
        ({"options": {"sd_divisor": "N"}}, "/options/sd_divisor", "its own spreads"),
        ({"units": table(x=[None, None, 1])}, "/variables/0", "Fewer than two"),
    ],
)
def test_slips_are_refused_by_name(change, pointer, words):
    fault = refusal("design", {"units": firms(20), **ONE, **change})
    assert (fault["pointer"], words in fault["message"]) == (pointer, True), fault


def test_a_goal_that_only_cuts_can_reach_is_met_and_one_that_none_can_is_refused():
    request = {"units": firms(), **ONE, "response_rate": 0.8}
    counts = answer("design", request)["details"]["by_strata_count"]
    assert (counts[0]["cost"], counts[-1]["status"]) == (None, "optimal")
    assert refusal("design", request | {"precision": [{"cv": 0.001}]}, code="infeasible")["reachable"] > 0.001


def test_strata_whose_minima_set_the_size_are_told():
    units, request = [unit | {"block": at % 100} for at, unit in enumerate(firms())], {"variables": ["x"]}
    assert codes(designed(units, request, stratify_by=["block"], precision=[{"cv": 0.1}])) == ["too_many_strata"]
    each = [{"domain": "block", "cv": 0.9}]
    assert "too_many_strata" not in codes(designed(units, request, domains=["block"], precision=each))


def test_too_many_possible_strata_are_refused_before_the_search():
    assert call("design", {"units": firms(), **ONE}, limits=Limits(max_strata=3))["code"] == "too_large"


@pytest.mark.parametrize(
    ("residual", "told"),
    [({"sd": 15, "power": 1}, True), ({"sd": 0.15}, True), ({"sd": 15}, False), ({"sd": 0}, False)],
)
def test_a_slip_in_the_residuals_is_told(residual, told):
    found = answer("design", ONE | {"units": table(x=range(1, 400)), "residuals": {"x": residual}})
    assert ("unusual_value" in codes(found)) == told


def test_three_points_on_a_yes_no_variable():
    # n = 1.96² × 0.25 / 0.03² = 1,067, and with the correction for 4,000 units, 843.
    request = {"units": table(x=[True, False] * 2000), "variables": ["x"], "precision": [{"margin_of_error": 0.03}]}
    found = answer("design", request)
    assert (sizes(found), codes(found)) == ([843], ["estimand_assumed"])
    assert sizes(answer("design", request | {"options": {"estimand": "total"}})) == [4000]
