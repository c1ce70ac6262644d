"""The frames of a request. Their columns are read, and checked, only once an operation says which it wants."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from strataplan.frames.units import Units
from strataplan.model.arrays import Ints
from strataplan.model.errors import pointer
from strataplan.model.limits import Limits
from strataplan.schemas import ranges
from strataplan.schemas.base import RequestSchema
from strataplan.schemas.fields import Many, Names, Range, Strict, described, require_objects

Kind = Literal["number", "label", "flag", "id", "value"]  # a "value" column is numbers if it can be, and else labels


@dataclass(frozen=True)
class Wanted:
    """A column to read, and how. One column may be wanted in several ways."""

    name: str
    kind: Kind
    where: str  # the pointer that names it in the request
    allowed: Range = ranges.LEVEL
    required: bool = False  # a number that no unit may lack
    optional: bool = False  # if the table has no such column, it is left out of the units
    advice: str = ""  # for a table that has no such column


def wanted(
    loaded: Mapping[str, Any],
    field: str,
    kind: Kind,
    allowed: Range = ranges.LEVEL,
    required: bool = False,
    at: str = "",
) -> list[Wanted]:
    """The columns that a field names, if it names any. `at` is the pointer to `loaded`."""
    names, where = loaded.get(field), at + pointer(field)
    if type(names) is list:
        return [Wanted(name, kind, f"{where}/{position}", allowed, required) for position, name in enumerate(names)]
    return [Wanted(names, kind, where, allowed, required)] if type(names) is str else []


class UnitSource(ABC):
    """JSON records, a file or a data frame."""

    @abstractmethod
    def read(self, columns: Sequence[Wanted], limits: Limits) -> Units:
        """Call it once, with every column that is needed."""

    @abstractmethod
    def headings(self) -> list[str]:
        """After `read`: those of every column."""

    @abstractmethod
    def own_columns(self, rows: Ints) -> list[tuple[str, Any]]:
        """After `read`: every heading with the cells of these units, as `Carried`."""


class _Record(Strict):
    def json_schema(self) -> dict[str, Any]:
        return {"type": "object", "additionalProperties": True}


class FrameField(Many):
    """Loads as a UnitSource, whose faults point into this field."""

    def __init__(self, description: str, required: bool = False) -> None:
        super().__init__(_Record(), **described(description, required))

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        if not isinstance(value, UnitSource):
            # The readers have made a UnitSource of any sound array.
            require_objects(self.entries(value))
        return value


class FrameSchema(RequestSchema):
    """Its `units` load as a UnitSource."""

    units = FrameField("Flat records, one for each unit. A missing value is `null` or absent.", required=True)

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        for field, names in given.items():
            if isinstance(self.fields[field], Names) and type(names) is list and len(set(map(str, names))) < len(names):
                yield field, "Names a column more than once."
