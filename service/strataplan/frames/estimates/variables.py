"""What a survey is to measure, as the caller states it."""

from dataclasses import dataclass

from strataplan.frames.rules import Rule


@dataclass(frozen=True)
class Variable:
    """The total or mean of the column `of` or of a guess, or its ratio to the column `per`, among the units `where`."""

    name: str
    of: str | None = None  # None for a guess, whose figures are numbers or columns
    per: str | None = None
    where: Rule | None = None
    proportion: float | str | None = None
    mean: float | str | None = None
    sd: float | str | None = None
    per_unit: float = 1
    estimand: str | None = None
    design_effect: float = 1
    weight: float = 1
    icc: float | None = None

    @property
    def columns(self) -> list[str]:
        """Those that hold the survey's values."""
        return [name for name in (self.of, self.per) if name is not None]


@dataclass(frozen=True)
class Residual:
    """How far a unit's survey value will lie from its frame value y: an sd of `sd` × |y|^`power`, or by a column."""

    sd: float = 0
    power: float = 0
    variance: str | None = None
