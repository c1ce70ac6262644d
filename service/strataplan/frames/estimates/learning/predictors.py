"""The predictors of the frame and of the history, in the same terms, and where the history fails to cover the frame."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from strataplan.frames.grouping import NO_LABEL, renumbered
from strataplan.frames.units import Units
from strataplan.model.arrays import Floats, Ints
from strataplan.model.design import Labels
from strataplan.model.errors import Notice, listed, quoted
from strataplan.model.spellings import positions_in

# A unit is far outside if it lies beyond the records by this many times their range. A few such are usual in a skewed
# frame, so they must hold a share of the units or of the column's total.
_FAR, _NOTABLE_UNITS, _NOTABLE_TOTAL = 1.0, 0.02, 0.2
# Positive values are also far outside if they are this many times below the least record.
_FAR_BELOW = 20


@dataclass(frozen=True)
class Predictors:
    numeric: Sequence[str] = ()
    categorical: Sequence[str] = ()
    cells: Sequence[str] = ()  # those of `categorical` whose combinations have effects too


@dataclass(frozen=True)
class Covariates:
    """The predictors of some units. The frame's factors and the history's share their levels, and have no blanks."""

    count: int
    numbers: Mapping[str, Floats]
    factors: Mapping[str, Labels]

    def take(self, rows: Ints | slice) -> "Covariates":
        numbers = {name: values[rows] for name, values in self.numbers.items()}
        factors = {name: Labels(factor.values, factor.codes[rows]) for name, factor in self.factors.items()}
        return Covariates(len(range(self.count)[rows] if isinstance(rows, slice) else rows), numbers, factors)

    def only(self, numeric: Sequence[str]) -> "Covariates":
        return Covariates(self.count, {name: self.numbers[name] for name in numeric}, self.factors)


def aligned(frame: Units, history: Units, predictors: Predictors) -> tuple[Covariates, Covariates]:
    """The frame's columns and the history's."""
    factors = {name: _shared(frame.labels[name], history.labels[name]) for name in predictors.categorical}
    if len(predictors.cells) > 1:
        factors[" × ".join(predictors.cells)] = _crossed([factors[name] for name in predictors.cells])
    numbers = {name: np.append(frame.numbers[name], history.numbers[name]) for name in predictors.numeric}
    both = Covariates(frame.count + history.count, numbers, factors)
    return both.take(slice(frame.count)), both.take(slice(frame.count, None))


def _shared(frame: Labels, history: Labels) -> Labels:
    """The frame's units and then the history's, with the levels sorted and spelt as in the frame."""
    matches = zip(positions_in(frame.values, history.values).tolist(), history.values, strict=True)
    spelt = [label if at < 0 else frame.values[at] for at, label in matches]
    levels = sorted({*frame.values, *spelt, NO_LABEL})
    position = {label: at for at, label in enumerate(levels)}
    parts = ((frame.values, frame.codes), (spelt, history.codes))
    return Labels(levels, np.concatenate([np.array([*map(position.get, (*own, NO_LABEL))])[at] for own, at in parts]))


def _crossed(factors: Sequence[Labels]) -> Labels:
    names, codes = factors[0].values, factors[0].codes
    for factor in factors[1:]:
        width = len(factor.values)
        used, codes = renumbered(codes * width + factor.codes, len(names) * width)
        names = [f"{names[code // width]}/{factor.values[code % width]}" for code in used.tolist()]
    return Labels(names, codes)


def gaps(frame: Covariates, records: Covariates, variables: str) -> Iterator[Notice]:
    """Where the frame's units are unlike any of the records from which these variables are learnt."""
    for name, values in records.numbers.items():
        yield from _uncovered(name, frame.numbers[name], values, variables)
    for name, factor in records.factors.items():
        units = np.bincount(frame.factors[name].codes, minlength=len(factor.values))
        units[factor.codes] = 0
        if units.any():
            labels = listed([factor.values[level] for level in np.flatnonzero(units)])
            yield Notice(
                "no_history",
                f"`history` has no records of {variables} where {quoted(name)} is {labels}. The frame's "
                f"{units.sum():,} units there are taken to be like the rest. Check that the labels are spelt alike.",
            )


def _uncovered(name: str, units: Floats, records: Floats, variables: str) -> Iterator[Notice]:
    if (blank := np.isnan(units)).any():
        message = f"{blank.sum():,} units lack {quoted(name)}. Their values are predicted without it, less closely."
        yield Notice("missing_predictors", message)
        units = units[~blank]
    if not len(units):
        return
    low, high, least, most = records.min(), records.max(), units.min(), units.max()
    far = (units > high + _FAR * (high - low)) | (units < low - _FAR * (high - low))
    if low > 0:
        far |= (units < low / _FAR_BELOW) & (units > 0)
    sizes = np.abs(units)
    if far.mean() > _NOTABLE_UNITS or sizes[far].sum() > _NOTABLE_TOTAL * sizes.sum():
        yield Notice(
            "outside_history",
            f"{quoted(name)} runs from {low:g} to {high:g} in `history`, but from {least:g} to {most:g} in the frame, "
            f"where {far.sum():,} units lie far outside. Their values of {variables} are extrapolated, so the "
            "precision is in doubt. Check that both tables use one unit of measure, and add records like those units.",
        )
