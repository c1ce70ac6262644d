"""A design's cuts on a histogram, or its boxes on a scatter plot, for each of its largest cells."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from strataplan.frames.rules import Between, Rule, as_json
from strataplan.model.arrays import Floats, Ints
from strataplan.schemas.designs import CutsExhibit
from strataplan.writers.report.charts import HEIGHT, WIDTH, Chart, Scale, axes, brief, ticks
from strataplan.writers.report.rules import in_words
from strataplan.writers.wording import figure

MOST_CELLS = 4
_FEWEST_BINS, _MOST_BINS = 12, 60
# The scatter plot marks the squares of this side that hold a unit, so its size does not grow with the frame's.
_SQUARE = 3
_COLOURS = 8
# The share of the axis that each character of a cut's label needs, on A4.
_CHARACTER = 0.013


def charts(cuts: CutsExhibit) -> Iterator[Chart]:
    cell_of_unit = cuts.cell[cuts.stratum]
    sizes = np.bincount(cell_of_unit) * (np.bincount(cuts.cell) > 1)
    for cell in sorted(np.argsort(-sizes, kind="stable")[: min(MOST_CELLS, np.count_nonzero(sizes))].tolist()):
        rules = [cuts.rules[stratum] for stratum in np.flatnonzero(cuts.cell == cell).tolist()]
        used = Counter(name for rule in rules for name in cuts.columns if _ends(rule, name) != (-math.inf, math.inf))
        if not (names := [name for name in cuts.columns if name in dict(used.most_common(2))]):
            continue
        units = np.flatnonzero(cell_of_unit == cell)
        units = units[~np.isnan([cuts.columns[name][units] for name in cuts.columns]).any(axis=0)]
        values = [cuts.columns[name][units] for name in names]
        if units.size:
            drawn = (
                _histogram(names[0], values[0], rules)
                if len(names) == 1
                else _scatter(names, values, cuts.stratum[units], rules)
            )
            yield drawn | {"cell": in_words(as_json(rules[0]), cuts.columns), "other_columns": len(used) - len(names)}


def _ends(rule: Rule, column: str) -> tuple[float, float]:
    span = rule.get(column)
    return (span.above, span.up_to) if isinstance(span, Between) else (-math.inf, math.inf)


def _histogram(name: str, values: Floats, rules: Sequence[Rule]) -> Chart:
    x = Scale(values, 0, WIDTH)
    counts, edges = np.histogram(x(values), min(max(2 * math.isqrt(len(values)), _FEWEST_BINS), _MOST_BINS), (0, WIDTH))
    up = ticks(max(int(counts.max()), 5))
    heights = HEIGHT * counts / up[-1]
    bars = [
        (round(left, 1), round(HEIGHT - height, 1), round(edges[1] - edges[0] - 1, 1), round(height, 1))
        for left, height in zip(edges.tolist(), np.where(counts > 0, np.maximum(heights, 1), 0).tolist(), strict=False)
        if height
    ]
    points = sorted({end for rule in rules for end in _ends(rule, name) if math.isfinite(end)})
    lines, free_from = [], -math.inf
    for point in points:
        place, label = round(float(x(point)), 1), figure(point)
        reach = (len(label) + 1) * _CHARACTER * WIDTH / 2
        has_room = place - reach > free_from
        lines.append((place, label if has_room else ""))
        free_from = place + reach if has_room else free_from
    counted = [(round(HEIGHT * (1 - tick / up[-1]), 1), brief(tick)) for tick in up]
    return axes(x.ticks(), counted, x.named(name), "Units") | {"bars": bars, "cuts": lines}


def _scatter(names: Sequence[str], values: Sequence[Floats], strata: Ints, rules: Sequence[Rule]) -> Chart:
    x, y = Scale(values[0], 0, WIDTH), Scale(values[1], HEIGHT, 0)
    across, up = ((scale(part) / _SQUARE).round().astype(np.intp) for scale, part in zip((x, y), values, strict=True))
    colour = np.full((across.max() + 1, up.max() + 1), -1)
    # The greatest, so that the picture does not depend on the order of the rows.
    np.maximum.at(colour, (across, up), (strata - strata.min()) % _COLOURS)
    dots = [
        "".join(f"M{a * _SQUARE} {b * _SQUARE}h0" for a, b in np.argwhere(colour == shade).tolist())
        for shade in range(_COLOURS)
    ]
    boxes = []
    for rule in rules:
        (left, right), (bottom, top) = (
            scale(np.array(_ends(rule, name))).round(1).tolist() for scale, name in zip((x, y), names, strict=True)
        )
        boxes.append((left, top, round(right - left, 1), round(bottom - top, 1)))
    return axes(x.ticks(), y.ticks(), x.named(names[0]), y.named(names[1])) | {"dots": dots, "boxes": boxes}
