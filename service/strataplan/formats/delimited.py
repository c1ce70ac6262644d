"""CSV and TSV, however they were saved."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from charset_normalizer import from_bytes

from strataplan.formats.table import HEADER_WITHIN_ROWS, Heading, Source, key
from strataplan.formats.unicode import evident_encoding
from strataplan.model.errors import Invalid, Malformed, quoted
from strataplan.model.limits import Limits
from strataplan.schemas.files import DELIMITERS

Rows = Iterator[tuple[int, list[str]]]

# Western languages set accents among plain letters, and have no use for these signs inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[A-Za-z][£¥¦§¨©ª¬¯±³¹º¼½¾¿÷×ƒˆ˜‰†‡¢¤¶¸‚„‹›…][A-Za-z]")
_WORD_WITH_ACCENT = re.compile(r"\w*[^\x00-\x7f]\w*")
_UTF8_READ_AS_WESTERN = re.compile("[ÂÃ][\xa0-\xbf]")


def read(source: Source, heading: Heading, limits: Limits) -> tuple[str, Rows]:
    """The delimiter, and the numbered rows from the header on."""
    text = _decode(source).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise Malformed(
            source.fault(
                "This holds a NUL character, so it is not plain CSV or TSV.", text.count("\n", 0, text.index("\0")) + 1
            )
        )
    head = list(islice(io.StringIO(text[:4_000_000], newline=""), HEADER_WITHIN_ROWS))
    delimiter, start = _find_header(source, head, heading)
    if text.count(delimiter) > 3 * limits.max_cells + 32 * limits.max_strata:
        raise limits.exceeded("max_cells")
    body = text[sum(map(len, head[:start])) :]
    if '"' in body and '" ' in body:
        body = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', body)
    return delimiter, _rows(source, body, delimiter, start)


def _decode(source: Source) -> str:
    data, stated = source.data, source.options.encoding
    encoding = stated or evident_encoding(data) or "utf-8"
    try:
        text = data.decode(encoding)
        text.encode()
    except LookupError:
        raise Invalid(source.fault(f"There is no text encoding {quoted(stated)}.")) from None
    except ValueError:
        if encoding != "utf-8" or stated:
            raise Malformed(source.fault(f"The file is not valid {encoding} text.")) from None
        return _decode_code_page(source)
    return text


def _decode_code_page(source: Source) -> str:
    text = source.data.decode("cp1252", errors="replace")
    if "\0" in text:
        return text
    doubt = re.search("\ufffd", text) or _NOT_WESTERN.search(text) or _UTF8_READ_AS_WESTERN.search(text)
    if doubt:
        guess = from_bytes(source.data[:100_000]).best()
        setting = source.setting("encoding", f'"{guess.encoding if guess else "cp1250"}"')
        message = (
            f"The text is neither UTF-8 nor Windows-1252. Save it as UTF-8, or name its encoding, as in {setting}."
        )
        raise Invalid(source.fault(message, text.count("\n", 0, doubt.start()) + 1))
    first = re.search(r"[^\x00-\x7f]", text)
    sample = _WORD_WITH_ACCENT.search(text, max(first.start() - 30, 0)) if first else None
    message = f"the text is not UTF-8, and was read as Windows-1252, as in {quoted(sample[0] if sample else '')}."
    source.warn("encoding_assumed", f"{message} If that is wrong, add {source.setting('encoding', '…')}.")
    return text


def _find_header(source: Source, head: list[str], heading: Heading) -> tuple[str, int]:
    stated = source.options.delimiter
    words = {key(name).split("_")[0] for name in heading.needs}
    best, best_score = None, 0
    for start, line in enumerate(head):
        folded = line.casefold()
        if start + 1 in (source.options.skip_rows or ()) or (
            line.isascii() and not any(word in folded for word in words)
        ):
            continue
        for delimiter in [stated] if stated else DELIMITERS:
            try:
                score = heading.score(next(csv.reader(head[start:], delimiter=delimiter, skipinitialspace=True)))
            except csv.Error:
                continue
            if score > best_score:
                best, best_score = (delimiter, start), score
    if best is None:
        raise source.no_header(heading, re.split(r"[\t;,|]", next((line for line in head if line.strip()), "")))
    return best


def _rows(source: Source, body: str, delimiter: str, start: int) -> Rows:
    number = start
    try:
        for cells in csv.reader(io.StringIO(body, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True):
            number += 1
            yield number, cells
    except csv.Error as error:
        raise Malformed(
            source.fault(f"The row cannot be read; check its quotation marks ({error}).", number + 1)
        ) from None
