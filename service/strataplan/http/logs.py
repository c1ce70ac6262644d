"""JSON log lines. They never hold anything from a request's body, path or query, nor an exception's message."""

import logging
import sys
import traceback
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import orjson


def line(level: str, event: str, **facts: Any) -> str:
    return orjson.dumps({"time": datetime.now(UTC), "level": level, "event": event, **facts}).decode()


def write(level: str, event: str, **facts: Any) -> None:
    sys.stdout.write(line(level, event, **facts) + "\n")
    sys.stdout.flush()


def trace(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)[-8:]
    return f"{type(error).__name__} at " + " > ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)


class ServerFormatter(logging.Formatter):
    """For gunicorn's own messages, some of which quote what a client sent."""

    def format(self, record: logging.LogRecord) -> str:
        message = record.getMessage()
        if record.exc_info and record.exc_info[1]:
            message = trace(record.exc_info[1])
        elif message.startswith("Invalid request"):
            message = "Invalid HTTP request"
        return line(record.levelname.lower(), "server", message=message)
