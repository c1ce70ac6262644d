"""What kind of file some bytes are. Its name is never asked."""

import io
import lzma
import re
import zipfile
import zlib

from strataplan.model.errors import Malformed, UnsupportedMediaType
from strataplan.model.limits import Limits
from strataplan.readers.containers import gzipped
from strataplan.readers.source import Source

READABLE = "CSV, TSV, xlsx, xls, ods, Parquet, SPSS, Stata or SAS"
_HEAD_BYTES = 512
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OSError)


def _patterns(starts: dict[str, bytes]) -> dict[str, re.Pattern[bytes]]:
    return {kind: re.compile(start, re.DOTALL) for kind, start in starts.items()}


_READ = _patterns(
    {
        "zip": rb"PK(\x03\x04|\x05\x06)",
        "xls": rb"\xd0\xcf\x11\xe0",
        "parquet": rb"PAR1[\x00-\x1f]",
        "spss": rb"\$FL[23]@",
        "stata": rb"<stata_dta>|[h-s][\x01\x02]\x01[\x00\x01]",
        "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
        "xpt": rb"HEADER RECORD\*{7}LIB",
    }
)
_REFUSED = _patterns(
    {
        "a PDF document": rb"%PDF-",
        "an image": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP",
        "an R data file (rds or RData)": rb"RD[XAB][23]\n|[XB]\n\x00\x00\x00[\x02\x03]",
        "a bzip2 archive": rb"BZh[1-9]1AY&SY",
        "an xz archive": rb"\xfd7zXZ",
        "a 7z archive": rb"7z\xbc\xaf",
        "a Zstandard archive": rb"\x28\xb5\x2f\xfd",
        "a RAR archive": rb"Rar!\x1a",
        "a tar archive": rb".{257}ustar[\x00 ]",
        "gzip inside gzip": rb"\x1f\x8b",
        "an SQLite database": rb"SQLite format 3\x00",
        "an Access database": rb"\x00\x01\x00\x00Standard (Jet|ACE) DB",
        "a dBase file": rb"[\x03\x30\x83\x8b].[\x01-\x0c][\x01-\x1f].{8}\x00\x00",
        "an Arrow or Feather file": rb"ARROW1\x00|FEA1\x00|\xff{4}...\x00",
        "an HDF5 file": rb"\x89HDF",
        "a Python pickle": rb"\x80[\x02-\x05][\x95c(}\]]",
        "an SPSS portable file": rb".{40}ASCII SPSS PORT FILE",
        "a SAS CPORT file": rb"\*\*COMPRESSED\*\* ",
        "an RTF document": rb"\{\\rtf",
        "an HTML or XML document": rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)\b",
    }
)
_ZIPPED = {
    "xl/workbook.bin": "a binary workbook (xlsb)",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint file",
    "Index/Document.iwa": "a Numbers or Pages file",
    "content.xml": "an OpenDocument file that is no spreadsheet",
}


def unpacked(source: Source, data: bytes, limits: Limits) -> bytes:
    """Without its gzip, if it has one."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    if (content := gzipped.unpacked(data, limits)) is None:
        raise damaged(source, "gzip")
    return content


def kind_of(source: Source, data: bytes) -> str:
    head = data[:_HEAD_BYTES]
    if name := next((name for name, start in _REFUSED.items() if start.match(head)), None):
        raise unsupported(source, name)
    kind = next((kind for kind, start in _READ.items() if start.match(head)), "text")
    return _in_zip(source, data) if kind == "zip" else kind


def unsupported(source: Source, name: str) -> UnsupportedMediaType:
    return UnsupportedMediaType(source.fault(f"This is {name}, which cannot be read. Save the table as {READABLE}."))


def damaged(source: Source, name: str) -> Malformed:
    return Malformed(source.fault(f"The {name} file is damaged or cut short."))


def _in_zip(source: Source, data: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = {name.replace("\\", "/") for name in archive.namelist()}
            if "xl/workbook.xml" in names:
                return "xlsx"
            if "mimetype" in names:
                with archive.open("mimetype") as stream:
                    if b"opendocument.spreadsheet" in stream.read(_HEAD_BYTES):
                        return "ods"
    except ZIP_ERRORS:
        raise damaged(source, "workbook or zip") from None
    raise unsupported(source, next((name for part, name in _ZIPPED.items() if part in names), "a zip archive"))
