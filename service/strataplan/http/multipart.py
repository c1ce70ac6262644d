"""The parts of a form (RFC 7578), each copied once and kept in memory.

werkzeug's form parser would spill survey data to disk. Its decoder copies a whole body several times over, and given
one in pieces it can add a stray byte to a part.
"""

import re
from collections.abc import Iterator

from werkzeug.http import parse_options_header

from strataplan.model.errors import Malformed, quoted

_MOST_PARTS, _MOST_HEAD_BYTES = 16, 2**14
_AFTER_BOUNDARY = re.compile(rb"(--)|[^\S\r\n]*(?:\r\n|\n|\r)")
_BLANK_LINE = re.compile(rb"\r\n\r\n|\n\n|\r\r")
_FOLD = re.compile(rb"(?:\r\n|\n|\r)[ \t]")


def parts_of(body: bytes, boundary: str) -> tuple[dict[str, bytes], dict[str, str]]:
    """Each part's content, and its file's name if it has one. A browser's empty part for no file is left out."""
    parts, file_names = dict[str, bytes](), dict[str, str]()
    for count, (start, end) in enumerate(_spans(body, b"--" + boundary.encode("latin-1", "replace")), 1):
        # The blank line may share its line break with the boundary that follows it.
        blank = _BLANK_LINE.search(body, start, start + _MOST_HEAD_BYTES)
        if count > _MOST_PARTS or blank is None or blank.start() > end:
            raise _damaged()
        disposition = _disposition(body[start : blank.start()])
        name, content = disposition.get("name", ""), body[blank.end() : end]
        if content or disposition.get("filename"):
            if name in parts:
                raise Malformed(f"The form has the part {quoted(name)} more than once.")
            parts[name] = content
            if file_name := re.split(r"[/\\]", disposition.get("filename", ""))[-1]:
                file_names[name] = file_name
    return parts, file_names


def _spans(body: bytes, delimiter: bytes) -> Iterator[tuple[int, int]]:
    """Where each part starts and ends, with its headers."""
    start, at = None, -1
    while (at := body.find(delimiter, at + 1)) >= 0:
        starts_line = start is None or body[at - 1] in b"\r\n"
        if starts_line and (after := _AFTER_BOUNDARY.match(body, at + len(delimiter))):
            if start is not None:
                yield start, at - (2 if body.endswith(b"\r\n", 0, at) else 1)
            if after[1]:
                return
            start = after.end()
    raise _damaged()


def _disposition(head: bytes) -> dict[str, str]:
    for line in _FOLD.sub(b" ", head).splitlines():
        name, _, value = line.decode(errors="replace").partition(":")
        if name.strip().lower() == "content-disposition":
            return parse_options_header(value.strip())[1]
    raise _damaged()


def _damaged() -> Malformed:
    return Malformed("The multipart form is cut short or damaged, or has too many parts.")
