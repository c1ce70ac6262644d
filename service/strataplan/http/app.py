"""The Flask application: its routes, and what happens around every request."""

import re
import secrets
import time
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial

from flask import Flask, Request, Response, request
from werkzeug import exceptions

from strataplan import __version__
from strataplan.http import logs, metrics
from strataplan.http.body import Body
from strataplan.http.docs import add_docs
from strataplan.http.job import Reply
from strataplan.http.keys import Keys
from strataplan.http.page import add_page
from strataplan.http.recording import record
from strataplan.http.routes import Routes, Visit
from strataplan.http.server.room import Room
from strataplan.http.server.shared import Entry, Seat
from strataplan.http.settings import Settings
from strataplan.model.errors import Busy, Malformed, MethodNotAllowed, NotFound, Problem, Unauthorized, suggestion
from strataplan.operations import OPERATIONS, Operation
from strataplan.operations.allocate import method_list
from strataplan.writers import formats, json_text

_REQUEST_ID = re.compile(r"[\w.:=+/@-]{1,128}", re.ASCII)
_HTTP_METHODS = frozenset(("GET", "HEAD", "POST", "OPTIONS"))
_RETRY_AFTER_SECONDS = "2"
_PROMPT_REFUSALS_A_SECOND = 20
_DOWNLOADS = {media_type: name for name, media_type in formats.MEDIA_TYPES.items() if name not in ("json", "html")}
# How long a client may take over an answer, and how long it may stop reading while it is in the way of others.
_DOWNLOAD_SECONDS, _DOWNLOAD_FROM_SLOT_SECONDS, _STALL_SECONDS = 600.0, 120.0, 3.0
_VISIT = "strataplan.visit"


def create_app(settings: Settings, seat: Seat, measured: metrics.Metrics) -> Flask:
    app = Flask("strataplan", static_folder=None)
    keys, room = Keys(settings), Room(seat, settings.shares.transfer_bytes)
    routes = Routes(settings, seat, room)
    refused_at = deque[float](maxlen=_PROMPT_REFUSALS_A_SECOND)

    @app.before_request
    def begin() -> None:
        current = _request()
        environ, entry = current.environ, _entry(current)
        ends = entry.started + settings.deadline_seconds
        body = Body(environ, settings.limits, ends, room)
        environ[_VISIT] = Visit(entry, seat.enter(entry), environ["gunicorn.socket"], body, ends)
        measured.set_in_flight(seat)
        guarded = keys.required and current.path.lstrip("/").startswith("v1")
        if guarded and not keys.admit(current.headers.get("Authorization", "")):
            raise Unauthorized("Send a valid key as `Authorization: Bearer KEY`.")

    @app.after_request
    def finish(response: Response) -> Response:
        visit = _visit()
        if not visit.body.finished or seat.shared.draining:
            visit.client.close_after_answer()
        _limit_download(visit, room)
        if response.status_code == Busy.status and visit.entry.verb == "POST":
            # Clients that ask again at once would keep the worker so busy refusing that it answered no one.
            refused_at.append(time.monotonic())
            if len(refused_at) == refused_at.maxlen and refused_at[0] > refused_at[-1] - 1:
                visit.client.held_back = bytearray()
        response.headers.add("X-Request-ID", visit.entry.id)
        response.headers.add("X-Content-Type-Options", "nosniff")
        seat.leave(visit.row)
        record(visit.entry, response.status_code, visit.reply, measured)
        measured.set_in_flight(seat)
        return response

    def post(operation: Operation) -> Response:
        reply = routes.post(operation, _request(), _visit())
        response = _respond(reply)
        if extension := _DOWNLOADS.get(reply.media_type):
            response.headers["Content-Disposition"] = f'attachment; filename="{operation.name}.{extension}"'
        return response

    def healthy() -> Response:
        measured.mend(at_once=False)
        if not measured.working:
            raise Busy("The folder for metrics, under TMPDIR, is gone and cannot be made again.")
        return _json({"status": "ok", "version": __version__})

    def ready() -> Response:
        if seat.shared.draining:
            raise Busy("The service is shutting down.")
        return healthy()

    for operation in OPERATIONS.values():
        app.add_url_rule(operation.path, operation.name, partial(post, operation), methods=["POST"])
    app.add_url_rule("/v1/methods", "methods", lambda: _json(method_list()))
    app.add_url_rule("/healthz", "healthz", healthy)
    app.add_url_rule("/readyz", "readyz", ready)
    app.add_url_rule("/metrics", "metrics", lambda: Response(measured.exposition(), content_type=metrics.MEDIA_TYPE))
    add_page(app)
    add_docs(app, keys.required)
    app.register_error_handler(Exception, _respond_to_error)
    return app


def _request() -> Request:
    """Without the proxy, which costs a look-up for every attribute."""
    current: Request = request._get_current_object()  # type: ignore[attr-defined]
    return current


def _visit() -> Visit:
    visit: Visit = request.environ[_VISIT]
    return visit


def _entry(current: Request) -> Entry:
    offered = current.environ.get("HTTP_X_REQUEST_ID", "")
    return Entry(
        current.url_rule.rule if current.url_rule else "unmatched",
        offered if _REQUEST_ID.fullmatch(offered) else secrets.token_hex(16),
        current.method if current.method in _HTTP_METHODS else "other",
        time.monotonic(),
    )


def _limit_download(visit: Visit, room: Room) -> None:
    now = time.monotonic()
    if visit.download is None:
        visit.client.allow(now + _DOWNLOAD_SECONDS, _STALL_SECONDS)
    elif visit.download.holds_slot:
        visit.client.allow(now + _DOWNLOAD_FROM_SLOT_SECONDS, _STALL_SECONDS, in_the_way=lambda: True)
    else:
        visit.client.allow(now + _DOWNLOAD_SECONDS, _STALL_SECONDS, in_the_way=room.is_crowded)


def _json(document: object) -> Response:
    return Response(json_text.dumps(document), mimetype="application/json")


def _respond(reply: Reply) -> Response:
    visit = _visit()
    visit.reply = reply
    headers = [("Cache-Control", "no-store")]
    if reply.warnings:
        headers.append(("X-Strataplan-Warnings", ", ".join(reply.warnings)))
    if reply.gzipped:
        headers += [("Content-Encoding", "gzip"), ("Vary", "Accept-Encoding")]
    if reply.code == Busy.code:
        headers.append(("Retry-After", _RETRY_AFTER_SECONDS))
    if reply.code == Unauthorized.code:
        headers.append(("WWW-Authenticate", "Bearer"))
    if visit.download is None:
        return Response(reply.body, reply.status, headers, reply.media_type)
    headers.append(("Content-Length", str(visit.download.size)))
    response = Response(_sent(visit.download.pieces, visit.entry.id), reply.status, headers, reply.media_type)
    response.call_on_close(visit.download.held.close)
    return response


def _sent(pieces: Iterable[bytes], request_id: str) -> Iterator[bytes]:
    """The request's own line is written before its answer, so an answer that is cut short gets another."""
    try:
        yield from pieces
    except (GeneratorExit, OSError):
        logs.write("warning", "answer_cut_short", request_id=request_id)
        raise


def _respond_to_error(error: Exception) -> Response:
    if isinstance(error, exceptions.MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        response = _respond(Reply.of_problem(MethodNotAllowed(f"This route takes {allowed}.")))
        response.headers["Allow"] = allowed
        return response
    if isinstance(error, exceptions.NotFound):
        hint = suggestion(request.path, (operation.path for operation in OPERATIONS.values()))
        error = NotFound(f"The routes are described at /docs.{hint}")
    elif isinstance(error, exceptions.HTTPException) and (error.code or 0) < Problem.status:
        error = Malformed(f"The request cannot be read: {error.name}.")
    return _respond(Reply.of_problem(error) if isinstance(error, Problem) else Reply.of_bug(logs.trace(error)))
