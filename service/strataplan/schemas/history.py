"""The fields that have variables learnt from a history, the reading of it, and what an answer tells of each model."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from marshmallow import Schema, fields

from strataplan.frames.estimates.learning import Learnt, Predictors, learn
from strataplan.frames.units import Units
from strataplan.model.errors import Fault, Invalid, Notice, listed, quoted, refuse, suggestion
from strataplan.model.limits import Limits
from strataplan.schemas import ranges
from strataplan.schemas.fields import Names, Number, Range, Text, described
from strataplan.schemas.responses.common import about, count, number, rows, text, texts
from strataplan.schemas.selection import id_columns
from strataplan.schemas.units import FrameField, Wanted, wanted

_USUAL_WEIGHT = "weight"
_LIKE_WEIGHT = re.compile(r"weight|wgt|wght|(^|[^a-z])(pw|w|pwt|wts?|probability)([^a-z]|$)|(final|samp|base)wt")
# A record that did not respond may have a weight of 0.
_WEIGHT = Range(0, ranges.SAMPLING_WEIGHT.most, tiny=ranges.SAMPLING_WEIGHT.least)


def assurance_field() -> Number:
    meaning = "Raise the spreads that rest on a sample to their upper confidence limits at this level, such as 0.9."
    return Number(Range(0.5, 1, below_most=True), **described(meaning))


def history_fields() -> dict[str, fields.Field[Any]]:
    return {
        "history": FrameField(
            "Last time's sample, or a pilot: the predictors as they then stood, and the survey's values. "
            "Variables that the frame lacks are learnt from it."
        ),
        "history_weight": Text(**described('The column of weights in `history`. By default "weight", if it has one.')),
        "predictors": Names(
            may_be_empty=True,
            **described(
                "The columns, numeric or not, from which variables are learnt. By default `cut_by`, and any other "
                "column that the design uses and `history` has."
            ),
        ),
        "assurance": assurance_field(),
    }


class EffectsSchema(Schema):
    """The shrunken effects of one categorical predictor."""

    predictor = text("Its column, or the columns that make the cells.")
    levels = fields.Dict(fields.String(), fields.Float(), **about("By label, for the 200 with the most records."))


class LearntModelSchema(Schema):
    """How one variable was learnt from `history`."""

    variable = text("Its column in `history`.")
    form = text(
        "What the terms add up to: the expected value, its logarithm or its log odds.",
        ("constant", "linear", "log-linear", "logistic"),
    )
    predictors = texts("The columns that were used.")
    intercept = number("The constant term.")
    coefficients = fields.Dict(
        fields.String(), fields.Float(), **about("By term. For a negative x, log(1 + x/c) stands for −log(1 − x/c).")
    )
    effects = rows(EffectsSchema, "Those of each categorical predictor.")
    effects_multiply = fields.Boolean(
        **about("The effects multiply the expected value; or else they add to the terms.")
    )
    explained = number("The share of the variance explained, with each record left out of its own fit.")
    records = count("The records with a value and every numeric predictor.")
    effective_records = number("How many records of equal weight would tell as much.")
    weight = text("The column of weights; null for equal weights.", nullable=True)
    assurance_factor = number("What `assurance` multiplied the residual variances by.")


def _cell_columns(loaded: Mapping[str, Any]) -> list[str]:
    return list(dict.fromkeys((*loaded.get("domains", ()), *loaded.get("stratify_by", ()))))


def predictor_columns(loaded: Mapping[str, Any]) -> list[Wanted]:
    """What the frame must give for `predictors`, beyond its cells and `cut_by`."""
    others = {*_cell_columns(loaded), *loaded.get("cut_by", ())}
    return [column for column in wanted(loaded, "predictors", "value") if column.name not in others]


def learnt_from(
    loaded: Mapping[str, Any], frame: Units, outcomes: Mapping[str, str], limits: Limits, related: Sequence[str] = ()
) -> Learnt:
    """`outcomes` has the pointer that names each. `related` are frame columns that they are divided or chosen by."""
    estimator, size = loaded.get("estimator") or {}, loaded.get("selection", {}).get("size")
    related = [name for name in (*related, estimator.get("ratio"), *estimator.get("regression", ()), size) if name]
    columns = _history_predictors(loaded, frame, related)
    weights = _weight_column(loaded, [*outcomes, *(column.name for column in columns)])
    values = [Wanted(name, "number", where, optional=True) for name, where in outcomes.items()]
    history: Units = loaded["history"].read([*values, *columns, *weights], limits)
    refuse(_in_neither(loaded, name, where) for name, where in outcomes.items() if name not in history.numbers)

    numeric = [column.name for column in columns if column.kind == "number" and column.name in history.numbers]
    categorical = [column.name for column in columns if column.kind == "label" and column.name in history.labels]
    predictors = Predictors(numeric, categorical, [name for name in categorical if name in _cell_columns(loaded)])
    weight = next((column.name for column in weights if column.name in history.numbers), None)
    learnt = learn(frame, history, list(outcomes), predictors, weight, loaded.get("assurance"), limits)
    if ignored := [name for name in dict.fromkeys(related) if name not in (*numeric, *categorical)]:
        message = (
            f"The precision depends on how {listed(list(outcomes))} will go with {listed(ignored)}, which the model "
            "does not use. Add each such column to `history`, and to `predictors` if you give those."
        )
        learnt.warnings.append(Notice("predictor_unused", message))
    learnt.warnings.extend(_overlooked(loaded, {*history.numbers, *history.labels}, weight, bool(numeric or ignored)))
    return learnt


def _overlooked(loaded: Mapping[str, Any], read: set[str], weight: str | None, predicts: bool) -> Iterator[Notice]:
    """The history's other columns, where a default has passed over one that seems to be meant."""
    spare, frame = [name for name in loaded["history"].headings() if name not in read], {*loaded["units"].headings()}
    likely = [name for name in spare if name not in frame and _LIKE_WEIGHT.search(name.casefold())]
    if weight is None and likely:
        yield Notice(
            "history_unweighted",
            f"The records of `history` count equally, but it has {listed(likely)}. If they had unequal chances, the "
            "model is biased: name their column of weights as `history_weight`.",
        )
    shared = [name for name in spare if name in frame and name not in ("id", *id_columns(loaded))]
    if shared and not predicts and "predictors" not in loaded:
        yield Notice(
            "predictor_unused",
            f"No number is used to predict the survey's values, though both tables have {listed(shared)}. A column "
            "that goes with the values can shrink the sample: name it in `cut_by`.",
        )


def _history_predictors(loaded: Mapping[str, Any], frame: Units, related: Sequence[str]) -> list[Wanted]:
    """Each is read from the history as it was from the frame."""
    cells = _cell_columns(loaded)
    columns = wanted(loaded, "predictors" if "predictors" in loaded else "cut_by", "number")
    if "predictors" not in loaded:
        others = [name for name in dict.fromkeys((*cells, *related)) if name not in loaded.get("cut_by", ())]
        columns += [Wanted(name, "number", "/predictors", optional=True) for name in others]
    return [
        replace(column, kind="label")
        if column.name in frame.labels and (column.name in cells or column.name not in frame.numbers)
        else column
        for column in columns
        if column.name in frame.numbers or column.name in frame.labels
    ]


def _weight_column(loaded: Mapping[str, Any], taken: Sequence[str]) -> list[Wanted]:
    if (name := loaded.get("history_weight")) is None:
        usual = Wanted(_USUAL_WEIGHT, "number", "/history_weight", _WEIGHT, optional=True)
        return [] if _USUAL_WEIGHT in map(str.casefold, taken) else [usual]
    if name in taken:
        raise Invalid(Fault("/history_weight", f"{quoted(name)} is a variable or a predictor, so it is no weight."))
    return wanted(loaded, "history_weight", "number", _WEIGHT)


def _in_neither(loaded: Mapping[str, Any], name: str, where: str) -> Fault:
    frame, history = loaded["units"].headings(), loaded["history"].headings()
    hint = f"{suggestion(name, [*history, *frame])} `history` has: {listed(history)}."
    return Fault(where, f"Neither the frame nor `history` has the column {quoted(name)}.{hint}")
