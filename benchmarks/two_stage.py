"""Two-stage designs, on seeded synthetic household surveys."""

from benchmarks.measure import best_of, header, row, seconds
from benchmarks.synthetic import household_survey
from strataplan.methods.registry import METHODS
from strataplan.methods.steps.allocate import allocate
from strataplan.model.limits import Limits
from strataplan.operations import OPERATIONS
from strataplan.schemas.build import build_request


def solved(document):
    request = build_request(OPERATIONS["two-stage"].load(document, Limits()), Limits())
    return allocate(METHODS["two-stage"], request)


def two_stage():
    header("Strata", "Targets", "Goal", "Time", "Status", "Gap", "Saved against rounding up")
    for strata, variables, regions, cv in (
        (32, 4, 4, 0.05),
        (32, 2, 8, 0.08),
        (1000, 10, 20, 0.03),
        (1000, 200, 1, 0.006),
    ):
        survey = household_survey(strata, variables, regions, cv)
        rounded = solved(survey | {"options": {"rounding": "up"}}).cost
        budget = {"budget": round(0.8 * rounded)}
        goals = {"precision": survey, "budget": {"strata": survey["strata"], **budget}, "both": survey | budget}
        for goal, document in goals.items():
            took, found = best_of(1, lambda document=document: solved(document))
            saved = f"{1 - found.cost / rounded:.1%}" if goal == "precision" else ""
            targets = f"{variables} variables × {regions} region{'s' * (regions > 1)}"
            row(f"{strata:,}", targets, goal, seconds(took), found.solution.status, f"{found.solution.gap:.3%}", saved)
