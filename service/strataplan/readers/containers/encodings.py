"""A text file as UTF-8, whatever it was saved in."""

import codecs
import re

import numpy as np
import pyarrow as pa
from charset_normalizer import from_bytes

from strataplan.model.errors import Invalid, Malformed, quoted
from strataplan.readers.containers.kinds import unsupported
from strataplan.readers.containers.unicode import evident_encoding
from strataplan.readers.source import Source

# Western languages set accents among plain letters, and have no use for these signs inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[A-Za-z][£¥¦§¨©ª¬¯±³¹º¼½¾¿÷×ƒˆ˜‰†‡¢¤¶¸‚„‹›…][A-Za-z]")
_CODE_PAGES = ["cp1250", "cp1251", "mac_roman", "cp850", "cp1253", "cp1254", "cp1257", "cp932", "gbk", "cp949"]
_WORD_WITH_ACCENT = re.compile(r"\w*[^\x00-\x7f]\w*")
_UTF8_READ_AS_WESTERN = re.compile("[ÂÃ][\xa0-\xbf]")


_HEAD_BYTES = 2048
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f\ufffd]")


def as_utf8(source: Source, data: bytes) -> bytes:
    if source.options.encoding or evident_encoding(data) not in (None, "utf-8-sig") or not is_utf8(data):
        data = _decode(source, data).encode()
    while data.startswith(codecs.BOM_UTF8):
        data = data.removeprefix(codecs.BOM_UTF8)
    if (at := data.find(b"\0")) >= 0:
        if _is_binary(data, "utf-8"):
            raise unsupported(source, "a binary file of an unknown kind")
        message = "This holds a NUL character, so it is not plain CSV or TSV."
        raise Malformed(source.fault(message, data.count(b"\n", 0, at) + 1))
    return data.rstrip(b"\x1a")


def one_value(data: bytes | memoryview, kind: pa.DataType) -> pa.Array:
    """The bytes as an Arrow array of one value, without a copy."""
    offsets = np.array([0, len(data)], np.int64)
    return pa.Array.from_buffers(kind, 1, [None, pa.py_buffer(offsets), pa.py_buffer(data)])


def _is_binary(data: bytes, encoding: str) -> bool:
    head = data[:_HEAD_BYTES]
    return len(_CONTROL.findall(head.decode(encoding, "replace" if encoding != "utf-8" else "ignore"))) > len(head) / 50


def is_utf8(data: bytes) -> bool:
    # Decoding would take up to four bytes a character.
    try:
        one_value(data, pa.large_string()).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _decode(source: Source, data: bytes) -> str:
    stated = source.options.encoding
    encoding = stated or evident_encoding(data) or "utf-8"
    try:
        text = data.decode(encoding)
        text.encode()
    except LookupError:
        raise Invalid(source.fault(f"There is no text encoding {quoted(stated)}.")) from None
    except ValueError:
        if not stated and _is_binary(data, encoding):
            raise unsupported(source, "a binary file of an unknown kind") from None
        if encoding != "utf-8" or stated:
            raise Malformed(source.fault(f"The file is not valid {encoding} text.")) from None
        return _decode_code_page(source, data)
    return text


def _decode_code_page(source: Source, data: bytes) -> str:
    text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        return text
    doubt = re.search("\ufffd", text) or _NOT_WESTERN.search(text) or _UTF8_READ_AS_WESTERN.search(text)
    if doubt:
        around = slice(max(doubt.start() - 5, 0), doubt.end() + 5)
        likely = [match.encoding for match in from_bytes(data[:100_000], cp_isolation=_CODE_PAGES)]
        readings = "; ".join(
            f"{name} gives {quoted(data[around].decode(name, 'replace'))}"
            for name in list(dict.fromkeys([*likely[:2], *_CODE_PAGES]))[:5]
        )
        advice = f"Save it as UTF-8, or add {source.setting('encoding')}: {readings}."
        message = f"The text is neither UTF-8 nor Windows-1252. {advice}"
        raise Invalid(source.fault(message, text.count("\n", 0, doubt.start()) + 1))
    warn_of_code_page(source, text)
    return text


def warn_of_code_page(source: Source, text: str) -> None:
    first = re.search(r"[^\x00-\x7f]", text)
    sample = _WORD_WITH_ACCENT.search(text, max(first.start() - 30, 0)) if first else None
    message = f"the text is not UTF-8, and was read as Windows-1252, as in {quoted(sample[0] if sample else '')}."
    source.warn("encoding_assumed", f"{message} If that is wrong, add {source.setting('encoding')}.")
