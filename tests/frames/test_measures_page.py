"""The recipes in docs/measures.md."""

import csv
import re

from pytest import approx

from tests.support.docs import run_commands
from tests.support.files import ROOT, run_in_r


def r_block(page):
    return re.findall(r"```r\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)[0]


def test_r_s_calibration_is_the_ratio_estimator_in_each_region(server, tmp_path):
    run_commands("docs/measures.md", server, tmp_path)
    # The page's plan has no total of staff, so its regression cannot run.
    ratio = r_block("docs/measures.md").split("regression <-")[0]
    script = f"{r_block('docs/samples.md')}{ratio}cat('', coef(svytotal(~staff, ratio)))"
    printed = run_in_r(script, tmp_path)

    def total(path, region, column):
        units = csv.DictReader(path.read_text("utf-8-sig").splitlines())
        return sum(float(unit[column]) * float(unit.get("weight", 1)) for unit in units if unit["region"] == region)

    frame, sample = ROOT / "examples/frame-synthetic.csv", tmp_path / "sample.csv"
    estimate = sum(
        total(sample, region, "staff") / total(sample, region, "turnover") * total(frame, region, "turnover")
        for region in ("east", "north", "south")
    )
    assert float(printed.split()[-1]) == approx(estimate, rel=1e-5)
