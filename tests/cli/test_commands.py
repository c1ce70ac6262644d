import json
import subprocess
import sys

import pytest

from strataplan.methods.registry import METHODS
from strataplan.operations import OPERATIONS
from tests.support.api import answer, call, reply
from tests.support.cli import run
from tests.support.documents import timeless
from tests.support.files import ROOT, example

FRAME = ROOT / "examples/frame-synthetic.csv"
STRATA, MERGERSON = str(ROOT / "examples/strata-synthetic.csv"), str(ROOT / "examples/mergerson.json")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["take-all", MERGERSON], "140 of 300 units, at a cost of 324."),
        (["optimum", MERGERSON, "--request", '{"options": {"rounding": "auto"}}'], "at a cost of 323."),
        (["neyman", MERGERSON, "--sample-size", "300"], "300 of 300 units"),
        (["minimax", MERGERSON, "--budget", "100"], "Precision targets missed: 1 of 1."),
        (["bethel", STRATA, "--cv", "5%"], "All 2 precision targets are met."),
        (["bethel", STRATA, "--precision", str(ROOT / "examples/precision.csv")], "All 6 precision targets are met."),
    ],
)
def test_allocate(arguments, words):
    done = run("allocate", *arguments)
    assert (done.exit_code, words in done.stdout) == (0, True)


@pytest.mark.parametrize("output", ["csv", "html"])
def test_a_written_file_is_what_the_server_sends(tmp_path, output):
    run("allocate", "take-all", MERGERSON, "-o", str(tmp_path / f"plan.{output}"))
    assert (tmp_path / f"plan.{output}").read_bytes() == reply("take-all", example("mergerson"), output=output).body


def test_an_input_is_never_overwritten(tmp_path):
    table = tmp_path / "strata.csv"
    table.write_text("population\n10\n")
    done = run("allocate", "equal", str(table), "--sample-size", "5", "-o", str(table))
    assert (done.exit_code, table.read_text()) == (2, "population\n10\n")


def test_reserves_are_written_beside_the_sample_and_never_over_an_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line, reserves = ["--sample-size", 5, "--id", "firm", "--sample", "s.csv"], tmp_path / "s-reserves.csv"
    assert "are in s-reserves.csv" in run("draw", FRAME, *line, "--reserves", 2).stderr
    assert len(reserves.read_text().splitlines()) == 3
    assert "from an earlier draw" in run("draw", FRAME, *line).stderr
    (tmp_path / "s.csv").unlink()
    reserves.write_bytes(FRAME.read_bytes())
    assert run("draw", reserves, *line, "--reserves", 2).exit_code == 2
    assert ([*tmp_path.iterdir()], reserves.read_bytes()) == ([reserves], FRAME.read_bytes())
    assert run("draw", FRAME, *line, "--reserves", 2, "-o", reserves).exit_code == 2


@pytest.mark.parametrize(("heading", "first"), [("a,b", "1/x"), ('"a,b",c', "1"), ('"a, b",c', "1")])
def test_an_id_in_two_columns_or_with_a_comma_in_its_name(tmp_path, heading, first):
    (tmp_path / "frame.csv").write_text(f"{heading}\n1,x\n2,y\n")
    drawn = saved(tmp_path, "draw", tmp_path / "frame.csv", "--sample-size", 2, "--id", "a,b")["sample"]
    assert min(unit["id"] for unit in drawn) == first


def test_a_fault_exits_with_the_servers_message():
    text = "population,sd\n10,-1\n"
    done = run("allocate", "neyman", "-", "--sample-size", "5", input=text)
    assert (done.exit_code, done.stdout) == (1, "")
    assert call("neyman", {"sample_size": 5}, {"strata": text})["detail"] in done.stderr


def test_text_cannot_drive_the_terminal():
    done = run(
        "allocate",
        "equal",
        "-",
        input='{"strata": [{"id": "\\u001b[2J", "population": 9}], "sample_size": 3}',
        color=True,
    )
    assert ("\\x1b[2J" in done.stdout, "\x1b" in done.stdout) == (True, False)


def saved(folder, *arguments):
    done = run(*arguments, "-o", folder / "out.json")
    assert done.exit_code == 0, done.stderr
    return json.loads((folder / "out.json").read_bytes())


@pytest.mark.parametrize("name", OPERATIONS)
def test_every_operation_is_a_command_that_answers_as_the_server_does(tmp_path, name):
    (tmp_path / "request.json").write_text(json.dumps(OPERATIONS[name].example))
    found = saved(tmp_path, *(["allocate", name] if name in METHODS else [name]), tmp_path / "request.json")
    assert timeless(found) == timeless(answer(name, OPERATIONS[name].example))


@pytest.mark.parametrize(
    ("words", "request_"),
    [
        (
            "summarise --stratify-by region --stratify-by staff --cuts staff=9,49"
            " --variables turnover,staff --covariance",
            {
                "stratify_by": ["region", "staff"],
                "cuts": {"staff": [9, 49]},
                "variables": ["turnover", "staff"],
                "covariance": True,
            },
        ),
        (
            "design --variables staff --domains region --cv 20% --domain-cv region=0.25"
            " --cost 3 --no-fpc --id firm --seed 007",
            {
                "variables": ["staff"],
                "domains": ["region"],
                "precision": [{"cv": 0.2}, {"domain": "region", "cv": 0.25}],
                "cost": 3,
                "options": {"fpc": False},
                "id": "firm",
                "selection": {"seed": "007"},
            },
        ),
    ],
)
def test_flags_fill_the_fields_of_their_names(tmp_path, words, request_):
    name, *flags = words.split()
    found = saved(tmp_path, name, FRAME, *flags)
    assert timeless(found) == timeless(answer(name, request_, {"units": FRAME.read_bytes()}))


def test_a_domain_target_joins_those_of_the_request(tmp_path):
    found = saved(
        tmp_path, "allocate", "bethel", STRATA, "--request", '{"precision": [{"cv": 0.01}]}', "--domain-cv", "region=9%"
    )
    assert {round(estimate["target_cv"], 9) for estimate in found["estimates"]} == {0.01, 0.09}


def test_every_output_is_written(tmp_path):
    paths = [tmp_path / f"plan.{suffix}" for suffix in ("csv", "xlsx", "html", "parquet")]
    saved(tmp_path, "allocate", "take-all", MERGERSON, *(word for path in paths for word in ("-o", path)))
    assert [path.read_bytes()[:2] for path in paths] == [b"id", b"PK", b"<!", b"PA"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--budget 1,500", "not a number"),
        ("--domain-cv 5%", "TYPE=CV"),
        ("--cv 5% -o plan.pdf", "must end in"),
        ("--cv 5% -o nowhere/plan.csv", "no folder"),
    ],
)
def test_a_slip_in_the_flags_stops_before_any_work(flags, words):
    done = run("allocate", "neyman", STRATA, *flags.split())
    assert (done.exit_code, words in done.stderr) == (2, True)


def test_size_limits_hold_only_when_set():
    table = "population\n" + "10\n" * 100_001
    assert run("allocate", "equal", "-", "--sample-size", 300_003, input=table).exit_code == 0
    done = run("allocate", "equal", STRATA, "--sample-size", 9, env={"STRATAPLAN_MAX_STRATA": "2"})
    assert "STRATAPLAN_MAX_STRATA" in done.stderr


def test_three_points_on_a_proportion():
    done = run("allocate", "neyman", "-", "--margin-of-error", "3%", input="N,proportion\n40000,0.4\n60000,0.5\n")
    assert ("1,040 of 100,000 units" in done.stdout, "margin of error" in done.stdout) == (True, True)


@pytest.mark.parametrize(
    ("words", "unneeded"),
    [("--help", "numpy"), ("--version", "numpy"), ("draw --help", "flask gunicorn cvxpy pyarrow scipy.stats")],
)
def test_a_command_imports_only_what_it_needs(words, unneeded):
    line = [sys.executable, "-X", "importtime", "-m", "strataplan", *words.split()]
    told = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    imported = {row.rpartition("|")[2].strip() for row in told.splitlines()}
    assert ("click" in imported, imported & set(unneeded.split())) == (True, set())
