"""How a sample is to be drawn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from strataplan.frames.schemes.ranking import RANKINGS
from strataplan.frames.units import Units
from strataplan.model.arrays import Floats

METHODS = ("simple", "systematic", *RANKINGS)


@dataclass(frozen=True)
class Selection:
    """`random_number`, `sort_by`, `size`, `already_selected` and `weight` name columns of the frame."""

    method: str = "simple"
    seed: str | None = None
    random_number: str | None = None
    start: float | None = None
    sort_by: Sequence[str] = ()
    size: str | None = None
    reserves: int = 0
    already_selected: str | None = None
    weight: str | None = None
    min_size: float | None = None
    keep_order: bool = False

    @property
    def needs_numbers(self) -> bool:
        return not self.keep_order or self.reserves > 0

    @property
    def needs_seed(self) -> bool:
        for_start = self.method == "systematic" and self.start is None
        return for_start or (self.needs_numbers and self.random_number is None)

    def sizes(self, units: Units) -> Floats | None:
        """Of a frame that has passed `check_frame`. A unit of size 0 is never drawn."""
        if self.size is None:
            return None
        return units.numbers[self.size] if self.min_size is None else np.fmax(units.numbers[self.size], self.min_size)
