"""The geometry of the report's charts. The template draws them, and escapes their text.

A plot is laid out in a box of WIDTH by HEIGHT. Only that box stretches to the page, so text keeps its size on a phone.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from strataplan.model.arrays import Floats

WIDTH, HEIGHT = 600, 200
Show: TypeAlias = Callable[[float], str]
Chart: TypeAlias = dict[str, Any]
Ticks: TypeAlias = Sequence[tuple[float, str]]  # each one's place and text
# Values whose largest is this many times their median go on a logarithmic scale.
_SKEWED_FROM = 10
# The share of an axis that a label needs on a phone.
_TICK_GAP = 0.13


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    mark: float | None = None
    alert: bool = False


@dataclass(frozen=True)
class Dot:
    x: float
    y: float


@dataclass(frozen=True)
class Trace:
    name: str
    dots: Sequence[Dot]
    joined: bool = True


class Scale:
    """From values to places between two ends. The logarithmic scale is asinh, which takes zeros and losses too."""

    def __init__(self, values: Floats, start: float, end: float) -> None:
        sizes = np.abs(values[values != 0])
        self.is_log = bool(sizes.size and sizes.max() > _SKEWED_FROM * np.median(sizes))
        self.unit = float(np.quantile(sizes, 0.02)) if self.is_log else 1.0
        self.least, self.most, self.start, self.end = float(values.min()), float(values.max()), start, end

    def _bent(self, values: Any) -> Any:
        return np.arcsinh(values / self.unit) if self.is_log else values

    def __call__(self, values: Any) -> Any:
        low, high = self._bent(self.least), self._bent(self.most)
        share = (self._bent(np.clip(values, self.least, self.most)) - low) / ((high - low) or 1)
        return self.start + (self.end - self.start) * share

    def ticks(self) -> Ticks:
        if self.is_log:
            powers = 10.0 ** np.arange(math.floor(math.log10(self.unit)), math.log10(max(self.most, -self.least)) + 1)
            marks = [*-powers[::-1], 0.0, *powers]
        else:
            step = ticks(self.most - self.least)[1]
            marks = [step * (math.ceil(self.least / step) + count) for count in range(7)]
        kept: list[tuple[float, str]] = []
        for mark in (mark for mark in marks if self.least <= mark <= self.most):
            if not kept or abs(self(mark) - kept[-1][0]) > _TICK_GAP * abs(self.end - self.start):
                kept.append((round(float(self(mark)), 1), brief(float(mark))))
        return kept

    def named(self, column: str) -> str:
        return column + " (logarithmic scale)" * self.is_log


def brief(tick: float) -> str:
    """A round number, short enough for an axis."""
    for unit, letter in ((1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if max(unit, 1e4) <= abs(tick) < 1e3 * unit:
            return f"{tick / unit:.9g}{letter}"
    return f"{tick:,.9g}"


def bar_chart(bars: Sequence[Bar], show: Show) -> list[Chart]:
    """A row for each bar, with lengths in percent of the longest."""
    unit = 100 / (max((max(bar.value, bar.mark or 0) for bar in bars), default=0) or 1)
    return [
        vars(bar)
        | {
            "length": round(bar.value * unit, 1),
            "mark": bar.mark and round(bar.mark * unit, 1),
            "text": show(bar.value),
        }
        for bar in bars
    ]


def plot(
    traces: Sequence[Trace], x_name: str, show_y: Show, target: float | None = None, whole_x: bool = False
) -> Chart | None:
    """Both axes start at 0."""
    dots = [dot for trace in traces for dot in trace.dots]
    if not dots:
        return None
    widest = max(dot.x for dot in dots)
    xs, ys = ticks(max(widest, 5) if whole_x else widest), ticks(max(target or 0, *(dot.y for dot in dots)))

    def x(value: float) -> float:
        return round(WIDTH * value / xs[-1], 1)

    def y(value: float) -> float:
        return round(HEIGHT * (1 - value / ys[-1]), 1)

    return axes([(x(tick), brief(tick)) for tick in xs], [(y(tick), show_y(tick)) for tick in ys], x_name) | {
        "traces": [
            Trace(trace.name, [Dot(x(dot.x), y(dot.y)) for dot in trace.dots], trace.joined)
            for trace in traces
            if trace.dots
        ],
        "target": None if target is None else y(target),
    }


def axes(across: Ticks, up: Ticks, x_name: str, y_name: str = "") -> Chart:
    return {"across": across, "up": up, "x_name": x_name, "y_name": y_name, "traces": ()}


def ticks(largest: float) -> list[float]:
    rough = (largest or 1) / 5
    magnitude = 10.0 ** math.floor(math.log10(rough))
    step = next(multiple * magnitude for multiple in (1, 2, 5, 10) if multiple * magnitude >= rough)
    return [count * step for count in range(math.ceil((largest or 1) / step) + 1)]
