"""The page at `/`: static files that call the public routes from the browser."""

import base64
import hashlib
import re
from functools import partial
from pathlib import Path

from flask import Flask, Response, abort

from strataplan.writers.report.views import STYLE_HASH

_FOLDER = Path(__file__).with_name("static")
_HOME = _FOLDER / "index.html"
# Browsers run a module only under its right type, and the system's own table of types may be wrong or absent.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".csv": "text/csv",
}


def add_page(app: Flask) -> None:
    headers = {"Content-Security-Policy": _policy(), "Referrer-Policy": "no-referrer", "Cache-Control": "no-cache"}
    assets = {path.name: path for path in _FOLDER.iterdir() if path.suffix in _MEDIA_TYPES and path != _HOME}

    def send(path: Path) -> Response:
        return Response(path.read_bytes(), headers=headers, mimetype=_MEDIA_TYPES[path.suffix])

    app.add_url_rule("/", "home", partial(send, _HOME))
    app.add_url_rule("/page/<name>", "page_asset", lambda name: send(assets.get(name) or abort(404)))


def _policy() -> str:
    (inline,) = re.findall(rb"<script>(.*?)</script>", _HOME.read_bytes())
    return "; ".join(
        (
            "default-src 'none'",
            f"script-src 'self' 'sha256-{base64.b64encode(hashlib.sha256(inline).digest()).decode()}'",
            # The report is framed from memory, and so inherits this policy.
            f"style-src 'self' '{STYLE_HASH}'",
            "frame-src blob:",
            "img-src 'self'",
            "connect-src 'self'",
            "base-uri 'none'",
            "form-action 'none'",
            "frame-ancestors 'self'",
            # No script can turn text into markup.
            "require-trusted-types-for 'script'",
            "trusted-types 'none'",
        )
    )
