import io
import random

import pytest
from werkzeug.formparser import MultiPartParser

from strataplan.http.multipart import parts_of
from strataplan.model.errors import Malformed

PIECES = [b"a", b"\r\n", b"\n", b"\r", b"--", b"x--B\r\n", b"\r\n--Bx", b"\r\n\r\n", b"\xff\0"]
HEAD = b'--B\r\nContent-Disposition: form-data; name="strata"\r\n\r\n'


@pytest.mark.parametrize("line", [b"\r\n", b"\n"])
def test_parts_are_those_that_werkzeug_finds(line):
    chance = random.Random(0)
    for _ in range(300):
        body = chance.choice([b"", b"A preamble." + line])
        for name in (b"request", b'"strata"', '"Zürich"'.encode()):
            fold = chance.choice([b" ", line + b"\t"])
            head = [b"--B ", b"content-disposition: form-data;" + fold + b"filename=f; name=" + name, b"A: b", b""]
            body += line.join([*head, b"".join(chance.choices(PIECES, k=chance.randrange(5))), b""])
        body += b"--B--" + chance.choice([b"", line + b"An epilogue."])
        _, files = MultiPartParser(stream_factory=lambda **_: io.BytesIO()).parse(io.BytesIO(body), b"B", len(body))
        assert parts_of(body, "B")[0] == {name: file.read() for name, file in files.items()}, body


@pytest.mark.parametrize("blank", [b"\r\n", b""])
def test_a_file_that_was_not_chosen_is_left_out(blank):
    assert parts_of(HEAD + blank + b"--B--\r\n", "B") == ({}, {})


@pytest.mark.parametrize("sent", [b"firms.csv", b"data/firms.csv", rb"C:\\data\\firms.csv"])
def test_a_file_s_name_comes_without_its_folder(sent):
    body = HEAD.replace(b'"strata"', b'"strata"; filename="%s"' % sent) + b"N\r\n--B--"
    assert parts_of(body, "B") == ({"strata": b"N"}, {"strata": "firms.csv"})


@pytest.mark.parametrize(
    "body",
    [
        b"",
        HEAD + b"N\r\n5",
        HEAD + b"N\r\n--B\r\n",
        b"--B\r\nContent-Type: text/csv\r\n\r\nN\r\n--B--",
        HEAD[:-2] + b"--B\r\n\r\n--B--",
        (HEAD + b"N\r\n") * 2 + b"--B--",
        (HEAD + b"\r\n") * 17 + b"--B--",
    ],
    ids=range(7),
)
def test_a_damaged_form_is_refused(body):
    with pytest.raises(Malformed):
        parts_of(body, "B")
