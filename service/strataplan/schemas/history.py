"""The fields that concern a pilot or an earlier sample."""

from strataplan.schemas.fields import Number, Range, described


def assurance_field() -> Number:
    meaning = "Raise the spreads that rest on a sample to their upper confidence limits at this level, such as 0.9."
    return Number(Range(0.5, 1, below_most=True), **described(meaning))
