"""The recipes in docs/samples.md."""

import csv
import re
import statistics
from itertools import groupby

import pytest
from pytest import approx

from tests.support.docs import run_commands
from tests.support.files import ROOT, run_in_r


@pytest.fixture(scope="module")
def worked(server, tmp_path_factory):
    """The folder in which the commands ran, what they printed, the sample, and the page's Python blocks."""
    folder = tmp_path_factory.mktemp("samples")
    text, printed = run_commands("docs/samples.md", server, folder)
    sample = list(csv.DictReader((folder / "sample.csv").read_text("utf-8-sig").splitlines()))
    return folder, printed, sample, re.findall(r"```python\n(.*?)```", text, re.DOTALL)


def test_sha256sum_redoes_a_stratum(worked):
    _, printed, sample, _ = worked
    drawn = [unit["id"] for unit in sample if unit["stratum"] == "north/small"]
    assert printed[1].split()[1::2] == drawn[:5]


def test_a_later_wave_adds_to_the_first(worked, monkeypatch):
    folder, _, sample, blocks = worked
    monkeypatch.chdir(folder)
    exec(blocks[0], names := {})
    both = [unit["id"] for unit in names["both"].document["sample"]]
    assert names["to_visit"]
    assert sorted(both) == sorted([unit["id"] for unit in sample] + names["to_visit"])


def test_the_line_in_r_gives_the_textbook_standard_error(worked):
    folder, _, sample, _ = worked
    (script,) = re.findall(r"```r\n(.*?)```", (ROOT / "docs/samples.md").read_text("utf-8"), re.DOTALL)
    printed = run_in_r(script, folder)
    variance = 0
    for _, (*units,) in groupby(sample, lambda unit: unit["stratum"]):
        population, values = int(units[0]["stratum_population"]), [float(unit["turnover"]) for unit in units]
        variance += (
            population * (population / len(units) - 1) * statistics.variance(values if len(values) > 1 else values * 2)
        )
    assert float(printed.split()[-1]) == approx(variance**0.5, rel=1e-3)
