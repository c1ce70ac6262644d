"""Why a request gets no answer, or an answer with a warning."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from difflib import get_close_matches
from itertools import islice
from typing import Any

MAX_FAULTS = 100
_QUOTED_LENGTH = 60
_LISTED_NAMES = 8


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong, at a JSON pointer or in a cell of a file."""

    pointer: str | None
    message: str
    reachable: float | None = None
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        cell = (self.file, self.row and f"row {self.row}", self.column and f"column {self.column}")
        place = ", ".join(str(part) for part in cell if part) or self.pointer
        return f"{place}: {self.message}" if place else self.message


@dataclass(frozen=True)
class Notice:
    """A warning to the caller."""

    code: str
    message: str


class Problem(Exception):
    """A refusal. `code` names its kind, such as `invalid` or `infeasible`, and `errors` lists its faults."""

    status = 500
    code = "internal"
    title = "The service failed"

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault("", faults)
        self.faults = [faults] if isinstance(faults, Fault) else list(islice(faults, MAX_FAULTS))
        super().__init__(self.faults)

    @property
    def errors(self) -> list[dict[str, Any]]:
        """Each fault, as the service's JSON gives it."""
        return [{name: value for name, value in vars(fault).items() if value is not None} for fault in self.faults]

    def __str__(self) -> str:
        others = len(self.faults) - 1
        return f"{self.faults[0]}" + (f" (and {others} more)" if others else "")


class Malformed(Problem):
    status, code, title = 400, "malformed", "The body cannot be read"


class Unauthorized(Problem):
    status, code, title = 401, "unauthorized", "A valid key is needed"


class NotFound(Problem):
    status, code, title = 404, "not_found", "There is no such route"


class MethodNotAllowed(Problem):
    status, code, title = 405, "method_not_allowed", "The route does not take this HTTP method"


class NotAcceptable(Problem):
    status, code, title = 406, "not_acceptable", "The route cannot answer in this format"


class TooLarge(Problem):
    status, code, title = 413, "too_large", "The request is past a limit"


class UnsupportedMediaType(Problem):
    status, code, title = 415, "unsupported_media_type", "The body's type is not supported"


class Invalid(Problem):
    status, code, title = 422, "invalid", "The request is not valid"


class Infeasible(Problem):
    status, code, title = 422, "infeasible", "The target cannot be reached"


class Busy(Problem):
    status, code, title = 503, "busy", "The service is busy"


class DeadlineExceeded(Problem):
    status, code, title = 504, "deadline_exceeded", "There was no answer within the deadline"


def refuse(faults: Iterable[Fault], kind: type[Problem] = Invalid) -> None:
    """Raise the faults, if there are any."""
    if found := list(islice(faults, MAX_FAULTS)):
        raise kind(found)


def pointer(*steps: object) -> str:
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in steps)


def quoted(text: object) -> str:
    """A caller's text inside a message: short, and with control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + "…")


def rounded_up(value: float, digits: int = 6) -> str:
    """A least reachable value inside a message, so that a caller who copies it is not refused again."""
    return f"{float(Context(digits, ROUND_CEILING).create_decimal(f'{value:.15g}')):.{digits}g}"


def listed(names: Sequence[object]) -> str:
    return first_of([*map(quoted, names[:_LISTED_NAMES])], len(names))


def first_of(texts: Sequence[str], count: int) -> str:
    """The first few of `count` things, and how many are left."""
    return ", ".join(texts) + (f" and {count - len(texts)} more" if count > len(texts) else "")


def suggestion(name: str, known: Iterable[str]) -> str:
    by_lower_case = {candidate.lower(): candidate for candidate in islice(known, 500)}
    close = get_close_matches(name[:_QUOTED_LENGTH].lower(), by_lower_case, n=1)
    return f" Did you mean {quoted(by_lower_case[close[0]])}?" if close else ""
