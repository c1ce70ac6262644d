"""Whichever way a file is read, the result is the same."""

import numpy as np
import pyarrow as pa
import pytest

from strataplan.readers.cells.number_columns import parse_usual
from strataplan.readers.cells.number_text import parse
from strataplan.readers.cells.text import tidy
from strataplan.readers.containers import text
from tests.support import designs
from tests.support.api import reply

LABELS = [
    "a",
    "B",
    " a",
    "é ",
    "07",
    "7",
    '"x,y"',
    '"say ""no"""',
    '"two\nlines"',
    '"a"',
    "",
    "NA",
    ' "c"',
    '"d" ',
    'e"f',
]
NUMBERS = ["1", "2.5", "-3e2", " 4 ", "", "NA", '"5"', '"1,200.5"', "6%", "(7)", "0.125", "+.5", "8.", "x"]


def messy_frame(random):
    def pick(choices, usual):
        return choices[random.integers(len(choices) if random.random() < 0.1 else usual)]

    delimiter, tail = pick([",", ";", "\t", "|"], 4), pick(["", "", "", ",", ",,"], 5)
    rows = [[pick(LABELS, 12), pick(NUMBERS, 8), pick(NUMBERS, 14)] for _ in range(random.integers(1, 20))]
    lines = [
        delimiter.join(row) + pick([tail] * 9 + [""], 9).replace(",", delimiter) for row in [["r", "y", "z"], *rows]
    ]
    for _ in range(random.integers(3)):
        odd = pick(
            ["", "  ", delimiter * 2, delimiter * 5, "Source: us, 2024", f"a{delimiter}1", delimiter * 4 + "9"], 7
        )
        lines.insert(pick([len(lines), random.integers(len(lines))], 2), odd)
    ending = pick(["\n", "\r\n", "\r"], 3)
    return ending.join(lines) + pick([ending, ""], 2)


def test_arrow_and_the_csv_module_read_alike(monkeypatch):
    request, by_arrow, fast = {"stratify_by": ["r"], "variables": ["y"]}, text._by_arrow, []

    def counted(*arguments):
        fast.append((found := by_arrow(*arguments)) is not None)
        return found

    statuses = set()
    monkeypatch.setattr(text, "_ARROW_FROM_BYTES", 0)
    for seed in designs.seeds(400):
        files = {"units": messy_frame(np.random.default_rng(seed))}
        monkeypatch.setattr(text, "_by_arrow", counted)
        quick = reply("summarise", request, files)
        monkeypatch.setattr(text, "_by_arrow", lambda *_: None)
        assert reply("summarise", request, files).body == quick.body, files
        statuses.add(quick.status)
    assert (sum(fast) > 200, statuses >= {200, 422}) == (True, True)


@pytest.mark.parametrize("mark", ".,")
def test_a_column_of_numbers_is_read_as_each_cell_would_be(mark):
    random, parsed_some = np.random.default_rng(0), 0
    pieces = ["1", "20", "305", "0", "000", ".", ",", " ", "-", "+", "e", "E5", "inf", "nan", "%"]
    for _ in range(1500):
        cells = ["".join(random.choice(pieces, random.integers(1, 5))) for _ in range(random.integers(1, 4))]
        numbers, parsed = parse_usual(pa.array(cells, pa.large_string()), mark)
        assert numbers[parsed].tolist() == [parse(tidy(cell), mark) for cell in np.array(cells)[parsed].tolist()], cells
        parsed_some += parsed.sum()
    assert parsed_some > 300
