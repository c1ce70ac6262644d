"""gzip, around a request's body and around an answer."""

import gzip
import io
import time

from strataplan.model.errors import Malformed
from strataplan.model.limits import Limits
from strataplan.readers.containers import gzipped

_PIECE_BYTES = 2**18
# A smaller answer fits in a connection's first flight of packets, so packing it would save no time.
_WORTH_PACKING_BYTES = 2**14
# On these answers the quickest level saves nearly as much as the best.
_LEVEL = 1


def unpacked(body: bytes, limits: Limits) -> bytes:
    if (content := gzipped.unpacked(body, limits)) is None:
        raise Malformed("The Content-Encoding is gzip, but the body is not, or is cut short or damaged.")
    return content


def packed(answer: bytes, media_type: str, until: float) -> bytes | None:
    """None if it is not worth it, or would take past `until`: an answer is better sent plain than lost."""
    if len(answer) < _WORTH_PACKING_BYTES or not (media_type.startswith("text/") or media_type.endswith("json")):
        return None
    output = io.BytesIO()
    with gzip.GzipFile(fileobj=output, mode="wb", compresslevel=_LEVEL, mtime=0) as packing:
        for start in range(0, len(answer), _PIECE_BYTES):
            if time.monotonic() > until:
                return None
            packing.write(answer[start : start + _PIECE_BYTES])
    return output.getvalue()
