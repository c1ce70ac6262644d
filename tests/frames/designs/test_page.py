"""The page on designs says what happens."""

import json

import pytest
from pytest import approx

from benchmarks import designing
from tests.support.api import codes, sizes
from tests.support.docs import run_commands
from tests.support.files import ROOT

PAGE = (ROOT / "docs/designs.md").read_text("utf-8")


def test_commands(server, tmp_path):
    run_commands("docs/designs.md", server, tmp_path)
    plan, boxes, checked, drawn = (
        json.loads((tmp_path / f"{name}.json").read_text("utf-8")) for name in ("plan", "boxes", "checked", "drawn")
    )
    assert (plan["diagnostics"]["status"], codes(plan)) == ("optimal", ["fitted_to_frame"])
    assert (boxes["diagnostics"]["status"], codes(boxes)) == ("stationary", [])
    assert checked["estimates"][0]["cv"] == approx(plan["estimates"][0]["cv"])
    assert sizes(drawn) == sizes(plan)
    assert "<svg" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(("label", "residuals"), [("none", {}), ("sd 0.3", {"turnover": {"sd": 0.3, "power": 1}})])
def test_the_simulation(label, residuals):
    sample, promised, delivered = designing.delivered(
        designing.ONE_COLUMN | {"strata_count": 6, "residuals": residuals}
    )
    assert f"| One column, 6 strata | {label} | {sample} | {promised:.1%} | {delivered:.1%} |" in PAGE
    assert (delivered == approx(promised, rel=0.02)) == bool(residuals)
