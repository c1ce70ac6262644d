"""What a caller should know about a design's strata, beside the allocation's own warnings."""

from collections.abc import Iterator

import numpy as np

from strataplan.frames.designs.boxes import Boxes
from strataplan.frames.designs.cells import NO_LABEL, Cells
from strataplan.frames.designs.inputs import Inputs
from strataplan.frames.designs.problem import followed
from strataplan.frames.rules import Is
from strataplan.methods.steps.notices import about_strata
from strataplan.model.design import Labels
from strataplan.model.errors import listed, quoted
from strataplan.model.request import Request
from strataplan.model.results import Notice
from strataplan.model.spellings import lookalikes

DEADLINE_REACHED = Notice("deadline_reached", "The deadline ended the search. This is the best valid design so far.")
_NAMED_COLUMNS = 20
# No value moves by this many times itself; and an sd below 1 that is this share of a usual value was meant as a share.
_LIKE_PERCENT, _NEXT_TO_NOTHING = 3, 0.02


def notices(cells: Cells, boxes: Boxes, inputs: Inputs, request: Request) -> Iterator[Notice]:
    brief = cells.brief
    if len(boxes.rules) > len(cells.rules):
        names = [brief.variables[j] for j in followed(request).tolist()]
        if trusted := [name for name in names if name not in brief.residuals]:
            yield Notice(
                "fitted_to_frame",
                f"The cuts were fitted to the frame's own values of {listed(trusted)}, so the survey will be less "
                "precise than shown. Give `residuals` for how far its values will differ, and raise `min_population`.",
            )
    yield from _odd_residuals(cells)
    yield from about_strata(
        request,
        cells.incomplete[boxes.piece],
        "missing_cut_values",
        f"hold the {cells.sizes @ cells.incomplete} units that lack a value of `cut_by`",
        "They count towards neither `strata_count` nor `min_population`.",
    )
    gaps = zip(brief.variables, np.isnan(cells.values).sum(axis=1).tolist(), strict=True)
    if counts := [f"{quoted(name)} {count}" for name, count in gaps if count]:
        message = "Means and spreads use the values present; populations count every unit."
        yield Notice("missing_values", f"Missing values: {', '.join(counts[:_NAMED_COLUMNS])}. {message}")
    yield from about_strata(
        request,
        np.any(inputs.borrowed, axis=1),
        "borrowed_spread",
        "have too few values of a variable for a mean or a spread",
        "They take those of their cell, or else of the whole frame.",
    )
    yield from about_strata(
        request,
        np.array([Is(None) in rule.values() for rule in boxes.rules]),
        "missing_labels",
        "hold the units that lack a value of `domains` or `stratify_by`",
        f"As a domain, {NO_LABEL} takes the targets that the other values do. Fill the labels in to avoid that.",
    )
    for name in brief.stratify_by:
        if name not in brief.domains:
            labels = [own.label for rule in cells.rules if isinstance(own := rule[name], Is)]
            yield from lookalikes(name, Labels.of(labels).values)


def _odd_residuals(cells: Cells) -> Iterator[Notice]:
    for name, own in cells.brief.residuals.items():
        if not own.sd:
            continue
        if own.power >= 1 and own.sd >= _LIKE_PERCENT:
            advice = f"is {own.sd:.0%} of each value. For {own.sd:g}%, write {own.sd / 100:g}."
        elif not own.power and own.sd < min(1, _NEXT_TO_NOTHING * _usual_size(cells, name)):
            advice = f'is in its own unit, and next to nothing. For {own.sd:.0%} of each value, add `"power": 1`.'
        else:
            continue
        yield Notice("unusual_value", f"In `residuals`, the `sd` of {quoted(name)} {advice}")


def _usual_size(cells: Cells, name: str) -> float:
    return float(np.nanmean(np.abs(cells.values[cells.brief.variables.index(name)])))
