"""Strict fields. Each can check one value and say what is wrong, or take a whole column at the speed of numpy."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields

from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.model.errors import MAX_FAULTS, quoted, suggestion

MAX_TEXT = 1000
ABSENT, SCALAR = 0, -1
_NUMBERS = {int, float}
_NOTHING = type(None)
_KINDS = {bool: "a boolean", str: "a string", list: "an array", dict: "an object", _NOTHING: "null"}


class Irregular(Exception):
    """A column holds something wrong; checking its values one by one will tell what."""


def wrong_kind(expected: str, value: object) -> ValidationError:
    return ValidationError(f"Must be {expected}, not {_KINDS.get(type(value), 'a number')}.")


def each(check: Callable[[Any], Any], items: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    """Check keyed values, and raise the first hundred faults under their keys."""
    checked, faults = {}, {}
    for key, value in items:
        try:
            checked[key] = check(value)
        except ValidationError as error:
            faults[key] = error.messages
            if len(faults) == MAX_FAULTS:
                break
    if faults:
        raise ValidationError(faults)
    return checked


def described(description: str, required: bool = False, default: object = None) -> dict[str, Any]:
    """Keyword arguments for a field. The default is for the API description: the model applies it."""
    metadata = {"description": description} | ({} if default is None else {"default": default})
    return {
        "required": required,
        "allow_none": not required,
        "metadata": metadata,
        "error_messages": {"required": "Required."},
    }


class Strict(fields.Field[Any]):
    def json_schema(self) -> dict[str, Any]:
        raise NotImplementedError

    def check(self, value: Any) -> Any:
        raise NotImplementedError

    def column(self, values: list[Any]) -> Any:
        """None is an absent value. Raise Irregular or ValidationError if anything is wrong."""
        return [None if value is None else self.check(value) for value in values]

    def rejected(self, values: Floats) -> Bools:
        """For numbers from a file: the rows that `check` would refuse."""
        raise NotImplementedError

    def array(self, values: Floats, absent: Bools) -> Any:
        """What `column` gives, for numbers from a file."""
        return values

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        return self.check(value)


@dataclass(frozen=True)
class Range:
    """`tiny` is the least magnitude other than 0; with `most` it keeps every square and ratio within a float."""

    least: float
    most: float
    tiny: float = 0
    positive: bool = False
    below_most: bool = False
    whole: bool = False

    def complaint(self, value: float) -> str | None:
        if value != value:
            return "a number"
        if self.whole and value % 1 > 0:
            return "a whole number"
        if self.positive and value <= 0:
            return "above 0"
        if value < self.least:
            return f"at least {self.least:g}"
        if value > self.most or (self.below_most and value == self.most):
            return f"{'below' if self.below_most else 'at most'} {self.most:g}"
        return f"0 or at least {self.tiny:g} in size" if 0 < abs(value) < self.tiny else None

    def rejected(self, values: Floats) -> Bools:
        """The rows with a number that has a complaint. NaN has none here: it is absent."""
        least, most = (float(pick.reduce(values, axis=None)) for pick in (np.fmin, np.fmax))
        wrong = np.zeros_like(values, bool)
        if self.complaint(least) or self.complaint(most):
            wrong |= (values < self.least) | (values >= self.most if self.below_most else values > self.most)
            wrong |= self.positive & (values <= 0)
        if self.whole:
            wrong |= values > np.floor(values)
        if least < self.tiny:
            wrong |= (values < self.tiny) & (values > -self.tiny) & (values != 0)
        return np.asarray(wrong.any(axis=tuple(range(1, values.ndim))))

    def admits(self, values: Floats) -> bool:
        if not values.size:
            return True
        least, most = float(values[values.argmin()]), float(values[values.argmax()])
        if self.complaint(least) or self.complaint(most) or (self.whole and np.count_nonzero(values % 1)):
            return False
        return least >= self.tiny or not np.count_nonzero(values[np.abs(values) < self.tiny])


def _shown(value: float) -> str:
    # Python's own whole numbers may be past a float.
    return f"{value:.12g}" if abs(value) < 1e308 else "-inf" if value < 0 else "inf"


class Number(Strict):
    def __init__(self, allowed: Range, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.allowed = allowed

    def json_schema(self) -> dict[str, Any]:
        allowed = self.allowed
        least, most = (int(x) if abs(x) < 2**53 and x % 1 == 0 else x for x in (allowed.least, allowed.most))
        top = "exclusiveMaximum" if allowed.below_most else "maximum"
        return {"type": "integer" if allowed.whole else "number", "minimum": least, top: most}

    def check(self, value: Any) -> Any:
        if type(value) not in _NUMBERS:
            raise wrong_kind("a number", value)
        if complaint := self.allowed.complaint(value):
            raise ValidationError(f"Must be {complaint}, not {_shown(value)}.")
        return int(value) if self.allowed.whole else float(value)

    def column(self, values: list[Any]) -> Floats:
        kinds = set(map(type, values))
        if not kinds - {_NOTHING} <= _NUMBERS:
            raise Irregular
        numbers = np.array(values, float)
        if not self.allowed.admits(numbers[~np.isnan(numbers)] if _NOTHING in kinds else numbers):
            raise Irregular
        return numbers

    def rejected(self, values: Floats) -> Bools:
        return self.allowed.rejected(values)

    def block(self, rows: Sequence[Sequence[Any]]) -> Floats:
        """The numbers of all rows, end to end. numpy alone would take `true`, `"1.5"` and `null` as numbers."""
        if not set(map(type, chain.from_iterable(rows))) <= _NUMBERS:
            raise Irregular
        numbers = np.fromiter(chain.from_iterable(rows), float, sum(map(len, rows)))
        if not self.allowed.admits(numbers):
            raise Irregular
        return numbers


class Fraction(Number):
    """A number of at most 1, which people also write as a percentage."""

    def check(self, value: Any) -> Any:
        if type(value) in (int, float) and 1 < value <= 100:
            complaint = self.allowed.complaint(value)
            raise ValidationError(f"Must be {complaint}, not {value:.12g}. For {value:g}%, write {value / 100:g}.")
        return super().check(value)


@dataclass(frozen=True)
class Ragged:
    """A column of arrays. A length is ABSENT, SCALAR, or an array's (a matrix's side)."""

    values: Floats  # of the rows that are present; a file's keep their shape and order, which spares two copies
    lengths: Ints

    @cached_property
    def numbers(self) -> Floats:
        """End to end."""
        return self.values.ravel()


class PerVariable(Strict):
    def __init__(self, allowed: Range, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.number = Number(allowed)

    def json_schema(self) -> dict[str, Any]:
        return {
            "anyOf": [self.number.json_schema(), {"type": "array", "items": self.number.json_schema(), "minItems": 1}]
        }

    def check(self, value: Any) -> Any:
        if type(value) is not list:
            return self.number.check(value)
        if not value:
            raise ValidationError("Must have one number for each variable, not none.")
        try:
            return self.number.block([value])
        except Irregular:
            return each(self.number.check, enumerate(value))

    def column(self, values: list[Any]) -> Ragged:
        if set(map(type, values)) <= _NUMBERS:
            return Ragged(self.number.block([values]), np.full(len(values), SCALAR))
        if [] in values:
            raise Irregular
        rows = [value if type(value) is list else (value,) for value in values if value is not None]
        lengths = [len(value) if type(value) is list else ABSENT if value is None else SCALAR for value in values]
        return Ragged(self.number.block(rows), np.array(lengths))

    def rejected(self, values: Floats) -> Bools:
        return self.number.rejected(values)

    def array(self, values: Floats, absent: Bools) -> Ragged:
        present = values[~absent] if absent.any() else values
        return Ragged(present, np.where(absent, ABSENT, SCALAR if values.ndim == 1 else values.shape[1]))


class SquareMatrix(Strict):
    def __init__(self, allowed: Range, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.row = PerVariable(allowed)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "array", "items": {"type": "array", "items": self.row.number.json_schema()}, "minItems": 1}

    def check(self, value: Any) -> Any:
        if not _is_square(value):
            raise ValidationError("Must be a square matrix: an array for each variable, with a number for each.")
        return each(self.row.check, enumerate(value))

    def column(self, values: list[Any]) -> Ragged:
        given = [value for value in values if value is not None]
        if not all(map(_is_square, given)):
            raise Irregular
        lengths = [ABSENT if value is None else len(value) for value in values]
        return Ragged(self.row.number.block(list(chain.from_iterable(given))), np.array(lengths))

    def rejected(self, values: Floats) -> Bools:
        return self.row.rejected(values)

    def array(self, values: Floats, absent: Bools) -> Ragged:
        return self.row.array(values, absent)


def _is_square(value: Any) -> bool:
    return type(value) is list and bool(value) and all(type(row) is list and len(row) == len(value) for row in value)


class Text(Strict):
    """A name or a label. A whole number is taken as its text."""

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [{"type": "string", "minLength": 1, "maxLength": MAX_TEXT}, {"type": "integer"}]}

    def check(self, value: Any) -> str:
        if type(value) is str:
            if not 0 < len(value) <= MAX_TEXT:
                raise ValidationError(f"Must have from 1 to {MAX_TEXT} characters.")
            return value
        if type(value) is int or (type(value) is float and value % 1 == 0 and abs(value) <= 2**53):
            return str(int(value))
        raise wrong_kind("text or a whole number of up to 15 digits" if type(value) is float else "text", value)


class NumberOrColumn(Strict):
    def __init__(self, allowed: Range, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.number, self.text = (Fraction if allowed.most == 1 else Number)(allowed), Text()

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [self.number.json_schema(), {"type": "string", "minLength": 1}]}

    def check(self, value: Any) -> Any:
        if type(value) not in (int, float, str):
            raise wrong_kind("a number or a column's name", value)
        return (self.text if type(value) is str else self.number).check(value)


class Flag(Strict):
    def json_schema(self) -> dict[str, Any]:
        return {"type": "boolean"}

    def check(self, value: Any) -> bool:
        if type(value) is not bool:
            raise wrong_kind("true or false", value)
        return value


class Choice(Strict):
    def __init__(self, choices: Iterable[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.choices = list(choices)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "enum": self.choices}

    def check(self, value: Any) -> str:
        if type(value) is not str or value not in self.choices:
            hint = suggestion(value, self.choices) if type(value) is str else ""
            raise ValidationError(f"Must be one of {', '.join(map(quoted, self.choices))}.{hint}")
        return value


class Named(Strict):
    """An object whose keys are the caller's own."""

    def __init__(self, inner: Strict, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.inner = inner

    def json_schema(self) -> dict[str, Any]:
        return {"type": "object", "additionalProperties": self.inner.json_schema()}

    def check(self, value: Any) -> dict[str, Any]:
        if type(value) is not dict:
            raise wrong_kind("an object", value)
        return each(self.inner.check, (item for item in value.items() if item[1] is not None))


class Many(fields.List[Any]):
    def __init__(self, inner: fields.Field[Any], may_be_empty: bool = False, **kwargs: Any) -> None:
        super().__init__(inner, **kwargs)
        self.may_be_empty = may_be_empty

    def entries(self, value: Any) -> list[Any]:
        if type(value) is not list:
            raise wrong_kind("an array", value)
        if not value and not self.may_be_empty:
            raise ValidationError("Must not be empty.")
        return value

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        return list(each(self.inner.deserialize, enumerate(self.entries(value))).values())


class Names(Many):
    """A list of names. R's jsonlite can send a list of one as the name alone."""

    def __init__(self, may_be_empty: bool = False, **kwargs: Any) -> None:
        super().__init__(Text(), may_be_empty, **kwargs)

    def entries(self, value: Any) -> list[Any]:
        return [value] if type(value) is str else super().entries(value)


def require_objects(rows: list[Any]) -> None:
    if set(map(type, rows)) != {dict}:
        wrong = islice(((at, row) for at, row in enumerate(rows) if type(row) is not dict), MAX_FAULTS)
        raise ValidationError({at: wrong_kind("an object", row).messages for at, row in wrong})
