"""Learning from a history, against synthetic frames whose true means and variances are known."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import expit

from strataplan.frames.estimates.learning import Predictors, learn
from strataplan.frames.units import Units
from strataplan.model.design import Labels
from strataplan.model.errors import Invalid
from strataplan.model.limits import Limits

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def units(columns):
    labels = {name: Labels.of(values.tolist()) for name, values in columns.items() if values.dtype.kind in "UO"}
    numbers = {name: values.astype(float) for name, values in columns.items() if name not in labels}
    return Units(len(next(iter(columns.values()))), numbers, labels)


def rows(columns, chosen):
    return {name: values[chosen] for name, values in columns.items()}


def learnt(frame, history, outcomes=("y",), assurance=None):
    """Columns named x... and c... are predictors."""
    numeric, cells = ([name for name in frame if name[0] == letter] for letter in "xc")
    weights = "w" if "w" in history else None
    predictors = Predictors(numeric, cells, cells)
    return learn(units(frame), units(history), outcomes, predictors, weights, assurance, Limits())


def codes(result):
    return [notice.code for notice in result.warnings]


def noise(random, cv, count):
    return random.gamma(cv**-2, cv**2, count)


def firms(count=4000, seed=0):
    random = np.random.default_rng(seed)
    x = random.lognormal(3, 1.2, count)
    return {"x": x, "y": 2 * x * noise(random, 0.3, count)}, random


def known(kind, count, random):
    """A frame with its outcome, and each unit's true mean and variance."""
    x, cell = random.lognormal(3, 1.3, count), random.integers(0, 12, count)
    frame = {"x": x}
    if kind == "yes or no":
        chance = expit(np.log(x) - 4)
        return frame | {"y": random.random(count) < chance}, chance, chance * (1 - chance)
    if kind == "mostly zero":
        return frame | {"y": x * noise(random, 0.5, count) * (random.random(count) < 0.3)}, 0.3 * x, 0.285 * x**2
    if kind == "counts":
        frame["x"] = x = np.floor(x / 10)
        return frame | {"y": random.poisson(0.3 + x)}, 0.3 + x, 0.3 + x
    if kind == "cells":
        frame["c"] = cell.astype(str)
    if kind == "two predictors":
        frame["x2"] = random.lognormal(0, 1, count)
    if kind == "negative predictor":
        frame["x"] = x * random.choice([-1, 1], count)
    mean, sd = {
        "proportional": lambda: (2 * x, 0.4 * x),
        "concave": lambda: (x**0.5, 0.2 * x**0.5),
        "even spread": lambda: (100 + x, 10 + 0 * x),
        "signed": lambda: (0.2 * x, 0.4 * x),
        "cells": lambda: (x * 1.3**cell, 0.2 * x * 1.3**cell),
        "two predictors": lambda: (x**0.7 * frame["x2"] ** 0.4, 0.2 * x**0.7 * frame["x2"] ** 0.4),
        "negative predictor": lambda: (3 * frame["x"], 2 * x**0.5),
    }[kind]()
    return frame | {"y": random.normal(mean, sd)}, mean, sd**2


KINDS = ["proportional", "concave", "even spread", "signed", "cells", "two predictors", "negative predictor"]


@pytest.mark.parametrize("kind", [*KINDS, "yes or no", "mostly zero", "counts"])
def test_the_mean_and_the_spread_are_right_at_every_size(kind):
    frame, mean, variance = known(kind, 8000, np.random.default_rng(1))
    result = learnt(frame, rows(frame, slice(4000)))
    assert codes(result) == []
    for band in np.array_split(np.argsort(frame["x"]), 5):
        assert np.sqrt(result.residual["y"][band].mean() / variance[band].mean()) == approx(1, abs=0.2)
        assert np.mean((result.values["y"] - mean)[band] ** 2) < 0.05 * variance[band].mean()


def delivered_over_promised(frame, result):
    """The standard errors of a sample in proportion to the learnt sd, for an estimator that uses the learnt mean."""
    sd = np.sqrt(result.residual["y"])
    return np.sqrt(np.sum((frame["y"] - result.values["y"]) ** 2 / sd) / sd.sum())


def test_a_form_that_no_model_has_shows_in_the_spread():
    frame, random = firms()
    frame["y"] = frame["x"] * (2 + np.sin(5 * np.log(frame["x"]))) * noise(random, 0.1, 4000)
    ratios = [delivered_over_promised(frame, learnt(frame, rows(frame, random.choice(4000, 300)))) for _ in range(9)]
    assert np.median(ratios) == approx(1, abs=0.08)


def test_idle_predictors_and_few_records_do_not_flatter_the_promise():
    random = np.random.default_rng(2)
    frame = {f"x{k}": random.normal(size=2000) for k in range(6)}
    frame |= {"c": random.integers(0, 15, 2000).astype(str), "y": random.normal(size=2000)}
    ratios = [delivered_over_promised(frame, learnt(frame, rows(frame, random.choice(2000, 40)))) for _ in range(20)]
    assert 0.88 < np.median(ratios) < 1.06


def test_assurance_is_met_about_as_often_as_it_says():
    random = np.random.default_rng(3)
    frame, covered = {"id": np.zeros(1)}, []
    for _ in range(150):
        history = {"y": random.normal(10, 2, 25)}
        covered.append([learnt(frame, history, assurance=level).residual["y"][0] >= 4 for level in (None, 0.9)])
    plain, assured = np.mean(covered, axis=0)
    assert 0.5 < plain < 0.8
    assert 0.88 < assured < 0.995


def test_weights_undo_a_sample_that_favoured_large_values():
    frame, random = firms(20_000)
    chance = np.where(frame["y"] > 2 * frame["x"], 0.2, 0.04)
    history = rows(frame | {"w": 1 / chance}, random.random(20_000) < chance)
    assert learnt(frame, history).values["y"].sum() == approx(frame["y"].sum(), rel=0.03)
    del history["w"]
    assert learnt(frame, history).values["y"].sum() > 1.1 * frame["y"].sum()


def test_cells_are_shrunk_by_as_much_as_they_are_noise():
    random = np.random.default_rng(4)
    cell, effects = np.arange(1000).repeat(4), random.normal(0, 1, 1000)
    history = {"c": cell.astype(str), "y": effects[cell] + random.normal(0, 2, 4000)}
    result = learnt({"c": np.append(np.arange(1000).astype(str), "new")}, history)
    means = history["y"].reshape(1000, 4).mean(axis=1)
    assert np.polyfit(means, result.values["y"][:-1], 1)[0] == approx(1 / (1 + 4 / 4), abs=0.08)
    assert result.residual["y"][-1] > 1.1 * np.median(result.residual["y"])
    assert codes(result) == ["no_history"]
    assert "'new'" in result.warnings[0].message


def test_size_classes_alone_keep_their_own_means_and_spreads():
    random = np.random.default_rng(8)
    cell, means = np.arange(5).repeat(80), 8.0 ** np.arange(5)
    history = {"c": cell.astype(str), "y": means[cell] * noise(random, 0.6, 400), "w": 5.0 ** (4 - cell)}
    result = learnt({"c": np.arange(5).astype(str)}, history)
    assert result.values["y"] == approx(history["y"].reshape(5, 80).mean(axis=1), rel=0.05)
    assert result.residual["y"] ** 0.5 == approx(0.6 * means, rel=0.25)
    assert codes(result) == []


def test_the_crossing_of_cells_has_effects_of_its_own():
    random = np.random.default_rng(5)
    first, second = random.integers(0, 2, (2, 600))
    frame = {"c1": first.astype(str), "c2": second.astype(str), "y": random.normal(10 + 5 * (first ^ second))}
    assert learnt(frame, frame).values["y"] == approx(10 + 5 * (first ^ second), abs=0.4)


@pytest.mark.parametrize("correlation", [-0.5, 0, 0.9])
def test_residuals_keep_their_correlation(correlation):
    frame, random = firms()
    errors = random.multivariate_normal([1, 1], 0.04 * np.array([[1, correlation], [correlation, 1]]), 4000).T
    frame |= {"y": frame["x"] * errors[0], "z": np.where(np.arange(4000) % 2, frame["x"] ** 0.5 * errors[1], np.nan)}
    assert learnt(frame, frame, ["y", "z"]).correlation("y", "z") == approx(correlation, abs=0.07)


def test_units_that_lack_a_predictor_are_like_the_records_that_lack_it():
    frame, random = firms()
    births = np.arange(4000) % 5 == 0
    frame["x"][births], frame["y"][births] = np.nan, 5 * noise(random, 0.5, 800)
    result = learnt(frame, frame)
    assert (result.values["y"][0], result.residual["y"][0] ** 0.5) == approx((5, 2.5), rel=0.25)
    assert codes(result) == ["missing_predictors"]
    # With no such record, they are like all units.
    result = learnt(frame, rows(frame, ~births))
    others = frame["y"][~births]
    assert (result.values["y"][0], result.residual["y"][0] ** 0.5) == approx((others.mean(), others.std()), rel=0.05)


def test_the_order_of_rows_changes_nothing():
    random = np.random.default_rng(6)
    frame = known("cells", 1001, random)[0]
    frame |= {f"x{k}": np.where(random.random(1001) < 0.15, np.nan, random.normal(size=1001)) for k in range(4)}
    history, order = rows(frame, slice(200)) | {"w": random.uniform(1, 5, 200)}, random.permutation(1001)
    one, other = learnt(frame, history), learnt(rows(frame, order), rows(history, random.permutation(200)))
    assert np.array_equal(one.values["y"][order], other.values["y"])
    assert np.array_equal(one.residual["y"][order], other.residual["y"])
    assert one.models == other.models


@pytest.mark.parametrize("kind", ["cells", "concave", "signed", "yes or no", "negative predictor"])
def test_the_stated_model_gives_the_predictions(kind):
    frame = known(kind, 500, np.random.default_rng(7))[0]
    result = learnt(frame, frame)
    model = result.models[0]
    names = {"x": frame["x"], "max": np.maximum, "log": lambda u: np.sign(u - 1) * np.log1p(np.abs(u - 1))}
    total = model["intercept"] + sum(slope * eval(term, names) for term, slope in model["coefficients"].items())
    total = {"linear": np.asarray, "log-linear": np.exp, "logistic": expit}[model["form"]](total)
    for effects in model["effects"]:
        total *= [effects["levels"][label] for label in frame["c"]]
    assert result.values["y"] == approx(np.maximum(total, 0) if model["effects_multiply"] else total)


def test_a_frame_in_another_unit_is_far_outside():
    frame, _ = firms()
    history = rows(frame, slice(300))
    assert codes(learnt(frame, history)) == []
    for factor in (1000, 0.001):
        assert codes(learnt({"x": frame["x"] * factor}, history)) == ["outside_history"]


def test_fallbacks_are_named():
    frame, _ = firms(300)
    assert codes(learnt(frame, frame | {"x": np.ones(300)})) == ["predictor_unused"]
    assert codes(learnt(frame, frame | {"x": np.full(300, np.nan)})) == ["predictor_unused"]
    assert codes(learnt(frame, frame | {"y": 3 * frame["x"]})) == ["exact_fit"]
    assert "small_pilot" in codes(learnt(frame, rows(frame, slice(40))))
    assert "small_pilot" not in codes(learnt(frame, rows(frame, slice(40)), assurance=0.8))


@pytest.mark.parametrize(
    ("y", "why"), [([1, 2, 3, 4, np.nan], "4 records"), ([np.nan] * 5, "0 records"), ([7] * 5, "every record")]
)
def test_histories_that_teach_nothing_are_refused(y, why):
    with pytest.raises(Invalid, match=why):
        learnt({"x": np.arange(9)}, {"x": np.arange(5), "y": np.array(y)})


def awkward(random, count):
    column = [
        lambda: random.lognormal(0, 4, count),
        lambda: random.standard_cauchy(count),
        lambda: random.integers(0, 2, count) * 1.0,
        lambda: (np.arange(count) == 0) * 1.0,
        lambda: 1e9 + random.normal(size=count),
        lambda: random.poisson(0.2, count) * -1.0,
        lambda: np.arange(count) * 1.0,
    ][random.integers(7)]()
    column *= random.choice([1, 1, 1, 1e-30, 1e30])
    return np.where(random.random(count) < random.choice([0, 0, 0.3]), np.nan, column)


@pytest.mark.parametrize("seed", range(60))
def test_awkward_histories_give_numbers_or_a_refusal(seed):
    random = np.random.default_rng(seed)
    count = int(random.choice([6, 12, 70]))
    history = {name: awkward(random, count) for name in ["y", "x1", "x2"][: random.integers(1, 4)]}
    history |= {"c": random.integers(0, random.choice([1, 3, 60]), count).astype(str)}
    history |= {"w": np.clip(random.lognormal(0, random.choice([0, 1, 8]), count), 1e-6, 1e9)}
    frame = history | {name: awkward(random, count) for name in history if name == "x2"}
    try:
        result = learnt(frame, history, assurance=random.choice([None, 0.999]))
    except Invalid:
        return
    assert np.isfinite([result.values["y"], np.sqrt(result.residual["y"])]).all()
    assert np.isfinite([result.models[0]["explained"], *result.models[0]["coefficients"].values()]).all()
    assert not result.yes_no or 0 <= result.values["y"].min() <= result.values["y"].max() <= 1
