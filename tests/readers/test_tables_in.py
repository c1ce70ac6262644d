"""A file as people save it gives what the JSON gives, or a message that names the cell."""

import csv
import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xlsxwriter

from strataplan.model.limits import Limits
from tests.support import designs
from tests.support.api import answer, call, codes, refusal, sizes, table

CV = {"precision": [{"cv": 0.02}]}
PLAIN = "id,population,cost,mean,sd\na,100,8,10,3.33\nb,100,4,20,3.54\nc,100,1,20,11.73\n"


def allocate(text, **request):
    return answer("bethel", CV | request, {"strata": text})


def fault(text, code="invalid", **request):
    return refusal("bethel", CV | request, {"strata": text}, code=code)


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def never_calculated():
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["N", "mean", "sd"])
        sheet.write_row(1, 0, [50, 1, "=SQRT(2500)"])
    return saved.getvalue()


def rows_of(text):
    return [line.split(",") for line in text.splitlines()]


def resaved(random, strata):
    """One table in a random mix of the ways that people and programs write it."""

    def pick(*choices):
        return choices[random.integers(len(choices))]

    delimiter, mark, encoding = (
        pick(",", ";", "\t"),
        pick(".", ","),
        pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"),
    )
    gap, case, pad, absent = (
        pick("", "", " ", "\xa0", "'", {".": ",", ",": "."}[mark]),
        pick(str, str.upper, str.title),
        pick("", " "),
        pick("", "NA"),
    )
    yes, no = pick(("yes", "no"), ("1", "0"), ("TRUE", "FALSE"), ("Y", ""))

    def number(value, form):
        return format(value, "," + form).replace(",", "_").replace(".", mark).replace("_", gap)

    columns = {
        "id": [stratum["id"] for stratum in strata],
        "population": [number(stratum["population"], "d") for stratum in strata],
        "max": [number(stratum["max"], "d") if stratum["max"] else absent for stratum in strata],
        "take_all": [yes if stratum["take_all"] else no for stratum in strata],
        "response_rate": [number(100 * stratum["response_rate"], ".1f") + pick("%", " %") for stratum in strata],
        "domain_region": [stratum["domains"]["region"] for stratum in strata],
    }
    for field in ("mean", "sd"):
        columns |= {
            f"{field}_{name}": [number(s[field][j], ".2f") for s in strata] for j, name in enumerate(("pay", "hours"))
        }
    names = random.permutation([*columns]).tolist()
    rows = [
        [case(name) + pad for name in names],
        *([pad + columns[name][h] + pad for name in names] for h in range(len(strata))),
    ]
    if pick(False, True):
        rows = [[str(position or ""), *row] for position, row in enumerate(rows)]
    rows.insert(random.integers(1, len(rows) + 1), pick([], [""] * len(rows[0])))
    rows = pick([], [["Plan, by population"], []]) + rows
    if random.random() < 0.2:
        return workbook(notes=[["Read me"]], plan=rows)
    text = io.StringIO()
    quoting, ending = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL), pick("\n", "\r\n", "\r")
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(rows)
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize("seed", designs.seeds(150))
def test_a_resaved_table_gives_what_the_json_gives(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr("strataplan.readers.containers.text._ARROW_FROM_BYTES", 0)
    random = np.random.default_rng(seed)
    strata = table(
        id=["007", "Québec, est", 'the "big" ones', "NA", "1e3"],
        population=random.integers(500, 3_000_000, 5).tolist(),
        max=[None, 400, None, None, 1500],
        take_all=[False, False, True, False, False],
        response_rate=(random.integers(700, 1001, 5) / 1000).tolist(),
        domains=[{"region": region} for region in ("01", "01", "Zürich", "Zürich", "01")],
        mean=random.uniform(900, 5000, (5, 2)).round(2).tolist(),
        sd=random.uniform(0, 1500, (5, 2)).round(2).tolist(),
    )
    request = {"variables": [{"name": "pay"}, {"name": "hours"}], "precision": [{"domain": "region", "cv": 0.1}]}
    expected, found = (
        answer("equal", request | {"strata": strata}),
        answer("equal", request, {"strata": resaved(random, strata)}),
    )
    assert (found["strata"], found["estimates"]) == (expected["strata"], expected["estimates"])


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + PLAIN.replace(",", ";"),
        PLAIN.replace("\n", ",,\n"),
        PLAIN + "\nNotes:\nSource: the register, third edition\n",
        '"id" "N" "cost" "mean" "sd"\n"4" "a" 100 8 10 3.33\n"7" "b" 100 4 20 3.54\n"9" "c" 100 1 20 11.73\n',
        '"id";"N";"cost";"mean";"sd";"note"\n"1";"a";100;8;10;3,33;\n"2";"b";100;4;20;3,54;\n"3";"c";100;1;20;11,73;\n',
        "stratum,id,Nh,n,cost,mean,sd\nx,a,100,5,8,10,3.33\ny,b,100,5,4,20,3.54\nz,c,100,5,1,20,11.73\n",
        PLAIN + "\nSource: the business register\n",
        '"id" ,"population","cost","mean","sd"\n"1","a",100,8,10,3.33\n"2","b",100,4,20,3.54\n"3","c",100,1,20,11.73\n',
        PLAIN.replace(",8,", ",$8,").replace("3.33", "333E-2").replace("a,100", "a,+100.0"),
        workbook(
            plan=[rows_of(PLAIN)[0], ["a", 100, 8, 10, 3.33], ["b", 100, 4, 20, "3.54"], ["c", 100, 1, 20, 11.73]]
        ),
    ],
)
def test_other_forms(text):
    assert allocate(text)["strata"] == allocate(PLAIN)["strata"]


@pytest.mark.parametrize(
    ("text", "row", "column", "words"),
    [
        ('id,population,mean,sd\na,50,"1,234",3\n', 2, "mean", '"decimal"'),
        ("id;population;mean;sd\na;50;10;1.234\n", 2, "sd", '"decimal"'),
        ("id,population,mean,sd\na,1.000,10,3\n", 2, "population", '"decimal"'),
        ("id;population;mean;sd\na;50;10.5;1,5\n", 2, "sd", "decimal mark '.'"),
        ("id,population,mean,sd,SD\na,50,10,3,4\n", 1, "SD", "mean the same"),
        ("id,N,mean,sd,population\na,50,10,3,4\n", 1, "population", "mean the same"),
        (PLAIN + "Total,300,,,\n", 5, "id", "skip_rows"),
        (PLAIN + ",300,13,50,18.6\n", 5, "population", "totals row"),
        (PLAIN + "Canada,300,,,\n", 5, "population", "totals row"),
        (PLAIN.replace("b,", "North Total,"), 3, "id", "totals row"),
        (PLAIN + "Total Canada,301,1,1,1\n", 5, "id", "totals row"),
        ("x,y,N,mean,sd\n1,a,9,1,1\n2,b,9,1,1\n3,Total,18,1,1\n", 4, "y", "totals row"),
        ("N,mean,sd\n50,1,1\n\nLast year\n" + PLAIN, 1, None, "row 5 could both be the header"),
        ('"id","N","sd"\n"A",100,30,5\n"B",200,60,25\n', 2, None, "row_names"),
        ("id;N;sd\n1;100;50;2\n2;200;60;3\n", 2, None, "row_names"),
        ("N;mean;sd\n1.000;5;2.5\n200;6;3.5\n", 2, "N", "thousand times"),
        ("N,mean,sd,domain_r\n50,1,1,a\n50,1,1,#REF!\n", 3, "domain_r", "#REF!"),
        ("N,mean,sd,max\n50,1,1,#N/A\n", 2, "max", "#N/A"),
        (never_calculated(), 2, "sd", "no saved value"),
        (PLAIN.replace("3.54", "3,54"), 3, None, "6 cells"),
        ("id,population,mean,sd\n1,100,10,3,33\n2,100,20,3,54\n", 2, None, "5 cells"),
        (PLAIN.replace("4,20", "20"), 3, None, "4 cells"),
        (PLAIN.replace("3.54", "3.5x"), 3, "sd", "not a number"),
        (PLAIN.replace("3.54", "inf"), 3, "sd", "not a number"),
        (PLAIN.replace("3.54", "1e999"), 3, "sd", "at most"),
        (PLAIN.replace("3.54", "NA"), 3, "sd", "needs its spread"),
        ("Title\n\n" + PLAIN.replace("3.54", "-1"), 5, "sd", "at least 0"),
        (PLAIN.replace("b,", "a,"), 3, "id", "more than once"),
        (PLAIN.replace("population", "Anzahl"), 1, None, "No header row"),
        ("N,mean,sd,cens\n5,1,1,maybe\n", 2, "cens", "yes, no"),
        ("N,mean_a,mean_b,sd_a,sd_b\n50,1,1,1,1\n50,1,1,1,\n", 3, "sd_b", "If it is 0"),
        ("N,mean_a,mean_b,sd_b,sd_a\n50,1,1,-1,1\n", 2, "sd_b", "at least 0"),
        ("N,mean_a,mean_b,sd_a\n50,1,1,1\n", 1, "sd_a", "'b'"),
        ("N,mean,M1,S1\n50,1,1,1\n", 1, "mean", "different ways"),
        (PLAIN.replace("b,", "Москва,").encode("cp1251"), 3, None, '"encoding"'),
        (PLAIN.replace("b,", "Wrocław,").encode("cp1250"), 3, None, '"encoding"'),
        (workbook(plan=[["N", "mean", "sd", "cost"], [50, 1, 1, "#DIV/0!"]]), 2, "cost", "#DIV/0!"),
        (workbook(plan=[["N", "mean", "sd", "cost"], [50, 1, 1, "=1+1"]]), 2, "cost", "no saved value"),
        (workbook(plan=[[], ["N", "mean", "sd"], [50, 1, datetime.date(2026, 3, 1)]]), 3, "sd", "not a number"),
        (workbook(old=rows_of(PLAIN), new=rows_of(PLAIN)), None, None, "'old', 'new'"),
    ],
    ids=lambda value: "file" if type(value) is bytes else None,
)
def test_what_is_ambiguous_or_wrong_is_placed(text, row, column, words):
    found = fault(text)
    assert (found["file"], found.get("row"), found.get("column")) == ("strata", row, column)
    assert words in found["message"]


@pytest.mark.parametrize(
    ("text", "setting", "population"),
    [
        ('N,mean,sd\n"1,234",10,3\n', {"decimal": "."}, 1234),
        ("N;mean;sd\n1.234;10;3\n", {"decimal": ","}, 1234),
        ("N\tmean\tsd\nfirst\t70\t10\t3\n", {"row_names": True}, 70),
        (PLAIN + "Total,300,,,\n", {"skip_rows": [5]}, 300),
        (PLAIN + "Total,300,1,1,1\n", {"no_totals_row": True}, 600),
        (PLAIN.replace("b,", "Москва,").encode("cp1251"), {"encoding": "cp1251"}, 300),
        (workbook(old=rows_of(PLAIN)[:2], new=rows_of(PLAIN)), {"sheet": "New"}, 300),
    ],
    ids=lambda value: "file" if type(value) is bytes else None,
)
def test_each_question_can_be_settled(text, setting, population):
    assert allocate(text, files={"strata": setting})["totals"]["population"] == population


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (PLAIN.replace("cost", "cots"), "unused_columns"),
        (PLAIN.replace("population", "n"), "column_assumed"),
        (PLAIN.replace(",8,", ",,"), "blank_cells"),
        (PLAIN.replace("a,", "é,").encode("cp1252"), "encoding_assumed"),
        ("N\tmean\tsd\n100\t10\t5.237\n", "decimal_assumed"),
        (PLAIN + "d,300,1,1,1\n", "possible_totals_row"),
        ("N,mean,sd,domain_r\n50,9,1,North\n50,9,1,north\n", "labels_merged"),
        ("N,mean,sd,domain_r\n50,9,1,RM\n50,9,1,NA\n", "na_is_a_label"),
    ],
)
def test_an_assumption_is_never_silent(text, code):
    assert codes(allocate(text)) == [code]


def test_limits_hold_for_files():
    def refused(data, **limits):
        return refusal("bethel", CV, {"strata": data}, code="too_large", limits=Limits(**limits))["message"]

    padded = io.BytesIO(workbook(plan=rows_of(PLAIN)))
    with zipfile.ZipFile(padded, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", b" " * 2_000_000)
    assert "MAX_BODY_BYTES" in refused(padded.getvalue(), max_body_bytes=1_000_000)
    assert "MAX_STRATA" in refused(PLAIN, max_strata=2)


@pytest.mark.parametrize("seed", designs.seeds(60))
def test_a_damaged_file_never_fails_the_service(seed):
    random = np.random.default_rng(seed)
    data = bytearray([PLAIN.encode(), PLAIN.encode("utf-16"), workbook(plan=rows_of(PLAIN))][seed % 3])
    for _ in range(random.integers(1, 5)):
        data[random.integers(len(data))] = random.choice(list(b'\0\n",;.-\xff e%'))
    found = call("bethel", CV, {"strata": bytes(data[: len(data) - random.integers(3)])})
    assert found.get("status", 200) in (200, 400, 415, 422)


def test_matrices_and_sizes_in_columns():
    text = "N,sd_a,sd_b,correlation_b_a,sample_size\n400,10,20,0.9,50\n300,15,10,-0.2,30\n"
    strata = table(population=[400, 300], sd=[[10, 20], [15, 10]], correlation=[[[1, r], [r, 1]] for r in (0.9, -0.2)])
    found = answer("generalized-variance", {"sample_size": 80}, {"strata": text})
    assert found["details"] == answer("generalized-variance", {"sample_size": 80, "strata": strata})["details"]
    assert (codes(found), sizes(answer("evaluate", {}, {"strata": text}))) == (["unused_columns"], [50, 30])


def test_a_frame_file():
    text = "Region;Pay;Note\n01;1 200,5;x\n01;NA;\n01;800,5;\n2;7;\n"
    found = answer("summarise", {"stratify_by": ["region"], "variables": ["pay"]}, {"units": text})
    assert [(s["id"], s["population"], s["mean"]) for s in found["strata"]] == [("01", 3, [1000.5]), ("2", 1, [7])]
    for wrong, row in ((text.replace("7", "seven"), 5), (text + ";2008;\n", 6)):
        placed = refusal("summarise", {"stratify_by": ["region"], "variables": ["pay"]}, {"units": wrong})
        assert (placed["file"], placed["row"], placed["column"]) == ("units", row, "Pay")
