"""The request that flags write, and the flags that messages name."""

import re
import shlex

import click
import pytest

from strataplan.cli import operations
from strataplan.cli.help import EXAMPLES
from strataplan.model.errors import Fault, Invalid
from tests.support.cli import run
from tests.support.files import ROOT

FRAME = ROOT / "examples/frame-synthetic.csv"


def outcome(monkeypatch, line, fault=None):
    """The request that a command would run, and what it says when that is refused with `fault`."""
    requests = []

    def refuse(operation, inputs, scope):
        requests.append(inputs.request)
        raise Invalid(fault or "")

    monkeypatch.setattr(operations, "run", refuse)
    name, *words = shlex.split(line)
    done = run(name, *["bethel"] * (name == "allocate"), FRAME, *words)
    assert done.exit_code == 1, done.stderr
    return requests[0], done.stderr.splitlines()[1].strip()


@pytest.mark.parametrize(
    ("line", "request_"),
    [
        (
            "design --domain-margin region=5% --cv pay=2% --margin-of-error 3% --confidence 90%",
            {
                "precision": [
                    {"margin_of_error": 0.03, "confidence": 0.9},
                    {"variable": "pay", "cv": 0.02},
                    {"domain": "region", "margin_of_error": 0.05, "confidence": 0.9},
                ]
            },
        ),
        ("design --cv 9% --cv 2%", {"precision": [{"cv": 0.02}]}),
        (
            "allocate --target cv=5%,domain=size,value=007 --domain-limits domain=size,min=30",
            {
                "precision": [{"cv": 0.05, "domain": "size", "value": "007"}],
                "domain_limits": [{"domain": "size", "min": 30}],
            },
        ),
        (
            "allocate --variables a,b --variable-weight b=3 --variable-weight 2",
            {"variables": [{"name": "a", "weight": 2}, {"name": "b", "weight": 3}]},
        ),
        (
            "design --variables a,b,c --drift-power b=0 --drift b=40 --drift 20% --drift-variance c=v",
            {
                "variables": ["a", "b", "c"],
                "residuals": {"a": {"sd": 0.2, "power": 1}, "b": {"sd": 40, "power": 0}, "c": {"variance": "v"}},
            },
        ),
        (
            """design --sheet 2027 --missing -9,NA --delimiter tab --precision-ignore ''
               --request '{"files": {"units": {"decimal": ","}}}'""",
            {
                "files": {
                    "units": {"decimal": ",", "sheet": "2027", "missing": ["-9", "NA"], "delimiter": "\t"},
                    "precision": {"ignore": []},
                }
            },
        ),
        (
            "design --icc 0.05 --variables a --guess b=50% --guess c=1200 --sd c=400 --guess d=rate --per-unit b=0.6",
            {
                "variables": [
                    "a",
                    {"name": "b", "proportion": 0.5, "icc": 0.05, "per_unit": 0.6},
                    {"name": "c", "mean": 1200, "sd": 400, "icc": 0.05},
                    {"name": "d", "proportion": "rate", "icc": 0.05},
                ]
            },
        ),
        (
            """design --ratio pay=wages/staff --subgroup 'big="km/h",place="A, B",staff>9,staff<=49' --drift 5%""",
            {
                "variables": [
                    {"name": "pay", "of": "wages", "per": "staff"},
                    {
                        "name": "big",
                        "of": "km/h",
                        "where": {"place": {"is": "A, B"}, "staff": {"above": 9, "up_to": 49}},
                    },
                ],
                "residuals": {column: {"sd": 0.05, "power": 1} for column in ("wages", "staff", "km/h")},
            },
        ),
        (
            "design --cluster-size h --cluster-cost 9 --cost 1 --max-take 20 --id v",
            {"clusters": {"size": "h", "cost": 9, "max_take": 20}, "cost": 1, "id": ["v"]},
        ),
        ("verify --ratio-on a", {"estimator": {"ratio": "a"}}),
        ("design --regression-on a,b", {"estimator": {"regression": ["a", "b"]}}),
        ("draw --method pareto", {"selection": {"method": "pareto"}}),
        ("draw --selection-method pareto --sort-by -staff", {"selection": {"method": "pareto", "sort_by": ["-staff"]}}),
    ],
)
def test_flags_write_the_request(monkeypatch, line, request_):
    assert outcome(monkeypatch, line)[0] == request_


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--sample-size 100%", "not a percentage"),
        ("--strata-count 300%", "not a percentage"),
        ("--budget 50%", "not a percentage"),
        ("--percentile 75%", "not a percentage"),
        ("--domain-limits domain=size,min=100%", "not a percentage"),
        ("--cv 2% --margin-of-error 3%", "not both"),
        ("--cv 2% --confidence 90%", "goes with"),
        ("--target cv=2%,region=north", "one of: cv"),
        ("--guess a=50", "write 50% for a proportion"),
        ("--guess 50%", "NAME=N"),
        ("--guess pay=50% --per-unit pai=2", "Did you mean 'pay'"),
        ("--guess a=50% --ratio a=b/c", "both define"),
        ("--variables a --sd 3", "goes with a --guess"),
        ("--ratio a=b", "NAME=OF/PER"),
        ("--subgroup 'a=b,c>=9'", "no condition"),
        ("--subgroup a=b,c=x,c=y", "two conditions"),
        ("--drift 20%", "name one"),
        ("--variables a --drift-power 0", "goes with --drift"),
    ],
)
def test_a_slip_in_a_flag_is_named(line, words):
    done = run("design", FRAME, *shlex.split(line))
    assert (done.exit_code, words in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize(
    ("line", "pointer", "message", "said"),
    [
        ("design", "/strata_count", "Required with `cut_by`.", "--strata-count: Required with --cut-by."),
        ("design", "/selection/size", "Set `method`.", "--size: Set --selection-method."),
        ("design", "/cut_by", "Set `method` to `bethel`.", "--cut-by: Set --method to `bethel`."),
        ("design --cv 1 --domain-cv a=1", "/precision/1/domain", "See `domains`.", "--domain-cv a: See --domains."),
        ("design --domain-cv a=1", "", "The `cv` is tight.", "The --domain-cv is tight."),
        ("design --request '{\"budget\": 1}'", "/budget", "Too low.", "/budget: Too low."),
        ("design", "", "The plan's '`cut_by`' and \"it's `id`\".", "The plan's '`cut_by`' and \"it's `id`\"."),
        ("draw", "/strata", "Or give `sample_size`.", "--strata: Or give --sample-size."),
        ("design --guess a=1", "/variables/0/icc", "Required.", "--icc, for --guess a: Required."),
        ("design --guess a=1", "", "It is not in `variables`.", "It is not in --guess."),
        ("evaluate", "/strata/0", "It needs `sample_size`.", "/strata/0: It needs `sample_size`."),
        ("design", "", 'Add `"options": {"fpc": false, "estimand": "mean"}`.', "Add --no-fpc --estimand mean."),
        ("design", "", 'Add `"files": {"units": {"missing": ["-9", "n a"]}}`.', "Add --missing '-9,n a'."),
        ("design", "", 'Add `"files": {"precision": {"encoding": …}}`.', "Add --precision-encoding …."),
        ("allocate", "", 'Add `"files": {"strata": {"columns": {"sd": "S"}}}`.', "Add --columns sd=S."),
    ],
)
def test_a_message_names_flags(monkeypatch, line, pointer, message, said):
    assert outcome(monkeypatch, line, Fault(pointer, message))[1] == said


def test_a_wrong_column_does_not_fill_the_screen():
    told = run("summarise", FRAME, "--stratify-by", "size", "--variables", "region").stderr.splitlines()
    assert (len(told), told[-1]) == (7, f"  {FRAME}, column region: At least 95 more faults.")


def test_the_advice_of_a_refusal_can_be_pasted():
    table = "N;sd\n1.000;2\n2.000;3\n"
    refused = run("allocate", "neyman", "-", "--sample-size", 30, input=table).stderr
    (mark,) = re.findall(r"--decimal (\.)", refused)
    assert "of 3 units" in run("allocate", "neyman", "-", "--sample-size", 3, "--decimal", mark, input=table).stdout


@pytest.mark.parametrize("name", re.findall(r"^  ([a-z]+)  ", run("--help").stdout, re.MULTILINE)[:-3])
def test_each_command_has_one_flag_of_a_name_and_an_example_that_uses_them(name):
    options = [param for param in operations.command(name).params if isinstance(param, click.Option)]
    spelt = [flag for option in options for flag in (*option.opts, *option.secondary_opts)]
    assert len(spelt) == len(set(spelt))
    shown = run(name, "--help").stdout
    assert ("Example:" in shown, "`" in shown) == (True, False)
    assert set(re.findall(r" (--?[a-z-]+)", EXAMPLES[name])) <= set(spelt)


def test_a_fault_in_a_file_names_the_file():
    people = ROOT / "examples/people-synthetic.csv"
    assert f"  {people}, row 1: " in run("draw", FRAME, "--strata", people).stderr
    assert run("draw", FRAME, "--sample-size", 3, "--id", "region").stderr.count(f"  {FRAME}, ") == 6
    assert "  units, row " in run("draw", "-", "--sample-size", 3, "--id", "region", input=FRAME.read_bytes()).stderr


@pytest.mark.parametrize(
    ("flag", "name", "is_lost"), [("-o", "p.csv", True), ("-o", "p.xlsx", False), ("--sample", "s.csv", False)]
)
def test_a_design_says_when_its_sample_went_into_no_file(tmp_path, flag, name, is_lost):
    done = run("design", FRAME, "--sample-size", 9, "--id", "firm", "--seed", 1, flag, tmp_path / name)
    assert (done.exit_code, "add --sample" in done.stderr) == (0, is_lost)


def test_a_new_icc_for_a_saved_plan_asks_for_its_guess():
    assert "give its --guess again" in run("verify", FRAME, "--strata", FRAME, "--icc", 0.2).stderr
