"""The HTML report: `views` and its helpers pick what to show, `charts` lays it out, and the templates draw it."""

from strataplan.schemas.answer import Outcome

KINDS = ("allocation", "evaluation", "design", "verification", "comparison", "frontier")


def to_html(answer: Outcome) -> bytes:
    from strataplan.writers.report import views  # noqa: PLC0415 (slow to import, and most commands write no report)

    return views.to_html(answer)
