"""A self-contained, printable HTML report."""

import datetime
from base64 import b64encode
from collections.abc import Callable
from hashlib import sha256
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from strataplan import __version__
from strataplan.schemas.answer import Outcome
from strataplan.writers.report import charts, comparison, plan
from strataplan.writers.report.curves import cost_curve, cv_limit
from strataplan.writers.report.excerpt import LISTED, LISTED_STRATA, Excerpt
from strataplan.writers.report.filters import breakable, labelled, with_code
from strataplan.writers.tables import all_warnings
from strataplan.writers.wording import estimate_name, figure, percent, simulation_disagrees, verdict

_LONGEST_NAME = 100
_templates = Environment(
    loader=PackageLoader("strataplan.writers.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters.update(with_code=with_code, breakable=breakable, labelled=labelled)
_templates.filters.update(figure=figure, percent=percent, estimate_name=estimate_name)
_templates.globals.update(width=charts.WIDTH, height=charts.HEIGHT)
_STYLE = (files(__package__) / "templates/report.css").read_text("utf-8")
# A report's only style is this one block, so a content security policy can allow it by its hash.
STYLE_HASH = "sha256-" + b64encode(sha256(_STYLE.encode()).digest()).decode()
_templates.globals.update(style=Markup(_STYLE), style_hash=STYLE_HASH)
_templates.globals.update(version=__version__, listed=LISTED, listed_strata=LISTED_STRATA)


def to_html(answer: Outcome) -> bytes:
    template, view = _VIEWS[answer.kind]
    provenance = answer.exhibits["provenance"]
    shared = {
        "kind": answer.kind,
        "title": answer.loaded.get("title"),
        "file_names": {part: name[:_LONGEST_NAME] for part, name in provenance.names.items()},
        "date": datetime.datetime.now().astimezone().date().isoformat(),
        "in_doubt": simulation_disagrees(answer.document),
        "verdict": verdict(answer.kind, answer.document),
        "warnings": all_warnings(answer.document),
        "provenance": provenance,
        "seed": answer.document.get("seed"),
        "files": answer.document.get("files", {}),
    }
    return _templates.get_template(template).render(**answer.document | shared | view(answer)).encode()


def _frontier(answer: Outcome) -> dict[str, Any]:
    points, least = answer.document["points"], answer.document["least_cost"]
    entries = answer.loaded.get("precision", ())
    cvs = {entry.get("cv") for entry in entries}
    marked = {"The least cost that meets every target": least} if least else {}
    curve = cost_curve(points, marked, cv_limit(cvs.pop()) if len(cvs) == 1 else None)
    return {"missed": bool(entries) and not least, "points": Excerpt.all(points), "curve": curve}


_VIEWS: dict[str, tuple[str, Callable[[Outcome], dict[str, Any]]]] = {
    **dict.fromkeys(("allocation", "evaluation", "design", "verification"), ("plan.html", plan.view)),
    "comparison": ("comparison.html", comparison.view),
    "frontier": ("frontier.html", _frontier),
}
