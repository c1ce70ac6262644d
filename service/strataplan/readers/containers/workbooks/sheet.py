"""What the readers of the three kinds of workbook share."""

import io
import re
import zipfile
from collections.abc import Collection, Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from strataplan.model import deadline
from strataplan.model.limits import Limits

Merge: TypeAlias = tuple[int, int, int, int]  # its first row and column, and its last, from 0
Cells: TypeAlias = dict[int, Any]  # a row's cells that hold something, by column from 0
Path: TypeAlias = tuple[Element, ...]  # an element, after those that it lies within
MOST_COLUMNS = 2**14
_PIECE_BYTES = 2**14
# No spreadsheet writes a row, a text or a style that takes this much.
_LONGEST_ELEMENT = 2**23
# XML allows no control character, but programs that export a database's text write them.
_CONTROLS = bytes({*range(1, 32)} - {*b"\t\n\r"})
_CONTROL = re.compile(rb"[%b]|&#(?:x0*([1-8BCEF]|1[\dA-F])|([1-8]|1[124-9]|2\d|3[01]));" % _CONTROLS, re.IGNORECASE)


@dataclass(frozen=True)
class Worksheet:
    """Its rows are read as they are asked for, and its other fields are complete only after the last."""

    name: str
    is_visible: bool
    rows: Iterator[tuple[range, Cells]]  # from 0; a file may say that a row repeats
    merges: Sequence[Merge] = ()
    doubtful_rows: Sequence[int] = ()  # from 1: with a formula whose result is empty, or else was never worked out


class Package:
    """A zip archive of XML parts."""

    def __init__(self, data: bytes, limits: Limits) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(data))
        self.parts = {member.filename.lower().replace("\\", "/"): member for member in self.archive.infolist()}
        limits.check("max_body_bytes", sum(member.file_size for member in self.archive.infolist()))

    def elements(self, part: str, *names: str) -> Iterator[Path]:
        """Those of these local names, each when it is complete. The rest of the tree is let go as it grows.

        ElementTree's `iterparse` takes twice as long, since it reports every element.
        """
        builder, growing, waited = TreeBuilder(), None, 0
        holder, parser = builder.start("", {}), XMLParser(target=builder)
        with self.archive.open(self.parts[part.lower()]) as stream:
            while piece := stream.read(_PIECE_BYTES):
                deadline.check()
                while b"&" in piece[-8:] and len(piece) < 2 * _PIECE_BYTES and (rest := stream.read(8)):
                    piece += rest
                parser.feed(_without_controls(piece))
                before, growing = growing, (yield from _complete((holder,), names, is_growing=True))
                waited = waited + len(piece) if growing is not None and growing is before else 0
                if waited > _LONGEST_ELEMENT:
                    raise ValueError
        parser.close()
        yield from _complete((holder,), names, is_growing=False)


def _without_controls(piece: bytes) -> bytes:
    """They become the escapes that xlsx has for them. Text with a zero byte is UTF-16."""
    if b"\0" in piece or (b"&#" not in piece and len(piece.translate(None, _CONTROLS)) == len(piece)):
        return piece
    return _CONTROL.sub(lambda at: b"_x%04X_" % (int(at[1], 16) if at[1] else int(at[2] or at[0][0])), piece)


def _complete(path: Path, names: Collection[str], is_growing: bool) -> Generator[Path, None, Element | None]:
    """Of a growing element's children, only the last may be incomplete. Returns it, if it is one of those wanted."""
    children, growing = path[-1][:], None
    del path[-1][: len(children) - is_growing]
    for child in children:
        is_last = is_growing and child is children[-1]
        if local_name(child) not in names:
            growing = (yield from _complete((*path, child), names, is_last)) if len(child) else None
        elif is_last:
            growing = child
        else:
            yield *path, child
    return growing


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]
