"""The names that a table of targets may use, as the survey spells them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from strataplan.model.spellings import loose
from strataplan.readers.cells.text import key, tidy
from strataplan.readers.layout import mentions
from strataplan.readers.layout.filled import records
from strataplan.readers.layout.table import Table
from strataplan.schemas.base import FileColumns
from strataplan.schemas.spreads import SPREADS


class SurveyNames:
    """The names in a request that has not been validated yet. A frame's domain values are not known so early."""

    def __init__(self, request: Mapping[str, Any]) -> None:
        given = request.get("strata")
        if isinstance(given, FileColumns):
            given = records({name: given.fields[name] for name in ("id", "domains") if name in given.fields})
        strata = mentions.objects(given)
        self.variables, self.is_frame = mentions.variable_names(request), "units" in request
        if not self.variables:
            spreads = (s[name] for s in strata for name in ("mean", *SPREADS) if type(s.get(name)) is list)
            self.variables = [f"y{j + 1}" for j in range(len(next(spreads, [0])))]
        self.domains: dict[str, dict[str, None]] = {
            name: {} for name in mentions.variable_names({"variables": request.get("domains")})
        }
        for stratum in strata:
            for name, value in stratum["domains"].items() if type(stratum.get("domains")) is dict else ():
                if value is not None:
                    self.domains.setdefault(name, {})[value if type(value) is str else tidy(value)] = None
        self.ids = [tidy(stratum["id"]) for stratum in strata if stratum.get("id") is not None]


class Spelling:
    """A cell as the strata spell it; None if it is missing. An unknown name passes, for validation to refuse."""

    def __init__(self, known: Iterable[str], table: Table) -> None:
        self.known, self.missing = set(known), table.missing
        self.by_key = {key(name): name for name in known}
        counts = Counter(map(loose, self.known))
        self.by_code = {loose(name): name for name in self.known if counts[loose(name)] == 1}

    def __call__(self, text: str) -> str | None:
        if text in self.known:
            return text
        found = self.by_key.get(key(text)) or self.by_code.get(loose(text))
        return found or (None if text in self.missing else text)
