"""The Python door."""

from strataplan.library.answer import Answer, SurveyWarning
from strataplan.library.functions import (
    allocate,
    compare,
    design,
    draw,
    evaluate,
    frontier,
    stratify,
    summarise,
    verify,
)
from strataplan.model.errors import Problem

__all__ = [
    "Answer",
    "Problem",
    "SurveyWarning",
    "allocate",
    "compare",
    "design",
    "draw",
    "evaluate",
    "frontier",
    "stratify",
    "summarise",
    "verify",
]
