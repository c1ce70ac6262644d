"""gzip around a file or a request's body."""

import gzip
import io
import zlib

from strataplan.model.limits import Limits

_PIECE_BYTES = 2**18


def unpacked(data: bytes, limits: Limits) -> bytes | None:
    """None if it is damaged, or is no gzip. The limit is checked as the content grows."""
    content = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as packed:
            while content.write(packed.read(_PIECE_BYTES)):
                limits.check("max_body_bytes", content.tell())
    except (OSError, EOFError, zlib.error):
        return None
    return content.getvalue()
