import pytest

from tests.support.api import answer, refusal
from tests.support.saving import FORMATS, saved

ROWS = [["firm", "pay", "open", "region"], ["a", 1.5, "yes", "N"], ["b", None, "no", "N"], ["c", 7, "no", "S"]]
COLUMNS = [("firm", "labels", 3), ("pay", "numbers", 3), ("open", "yes or no", 2), ("region", "labels", 2)]


@pytest.mark.parametrize(
    "data",
    [
        *(saved(kind, ROWS) for kind in FORMATS),
        "Firms, 2026\n\n" + saved("csv", ROWS).decode().replace(",", ";").replace(".", ","),
    ],
    ids=[*FORMATS, "titled"],
)
def test_a_frame_s_columns(data):
    found = answer("preview", {}, {"units": data})
    assert [(own["name"], own["kind"], own["distinct"]) for own in found["columns"]] == COLUMNS
    assert (found["row_count"], found["columns"][0]["examples"], found["as_strata"]) == (3, ["a", "b", "c"], None)


def test_a_table_of_strata():
    found = answer("preview", {}, {"units": "STRATO,N,M1,S1,DOM1,x\na,50,1,1,n,0\n"})["as_strata"]
    assert (found["variables"], found["domains"]) == (["y1"], ["DOM1"])
    assert [own["read_as"] for own in found["columns"]] == ["id", "population", "mean_y1", "sd_y1", "domain_DOM1", None]


def test_a_table_with_no_header():
    assert "header" in refusal("preview", {}, {"units": "1,2\n3,4\n"})["message"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("firm,2022,2023,2024\nA,1,2,3\nC,NA,8,9\nD,1,2,3\n", "firm 2022 2023 2024"),
        ("firm,2022,2023\nA,n.d.,secret\nB,1,2\nC,3,4\n", "firm 2022 2023"),
        ("firm,2022\nA,1\nB,closed\nC,3\n", "firm 2022"),
        ("firm,2022\nA,secret\nB,2\nC,3\n", "firm 2022"),
        ("firm,7\nA,..\nB,2\n", "firm 7"),
        (",2022,2023\nA,NA,3\nB,1,2\n", "2022 2023"),
        ("2022,2023,2024\n1,NA,3\n4,x,6\n", "2022 2023 2024"),
        ("firm,2022,2023,,\nA,1,2,p,q\nB,1,2,r,s\n", "firm 2022 2023"),
        ("Firms,2026\n\nfirm,founded\nA,NA\nB,1999\n", "firm founded"),
        ("Year:,2026\nfirm,founded\nA,2001\nB,1999\n", "firm founded"),
        (",2022,,2023,\nfirm,pay,staff,wage,posts\nA,1,2,3,4\nB,1,2,3,4\n", "firm pay staff wage posts"),
        ("Firms\nfirm;1;2\nA;1,5;2,5\nB;x;y\n", "firm 1 2"),
        ("Firms, 2026\n\nfirm,2022,2023\nA,1,2\nB,x,3\n", "firm 2022 2023"),
        ("Firms, 2026\nfirm,pay\nA,1\nB,3\n", "firm pay"),
        ("Year:,2026\nfirm,pay,staff\nA,1,2\nB,3,4\n", "firm pay staff"),
        (",name,town\nx,p,q\ny,r,s\n", "name town"),
        ('"name"\t"town"\n"1"\t"p"\t"q"\n"2"\t"r"\t"s"\n', "name town"),
        ("name\nAda\nBo\n", "name"),
    ],
)
def test_the_header_is_the_first_row_that_spans_the_table(text, names):
    assert [column["name"] for column in answer("preview", {}, {"units": text})["columns"]] == names.split()


def test_which_columns_are_shares():
    found = answer("preview", {}, {"units": "a,b,c,d\nyes,0.2,5,x\nno,1,0,y1\n"})
    assert [column["share"] for column in found["columns"]] == [True, True, False, False]
