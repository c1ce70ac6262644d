"""What a caller should know about a design's strata, beside the allocation's own warnings."""

from collections.abc import Iterator

import numpy as np

from strataplan.frames.designs.boxes import Boxes
from strataplan.frames.designs.cells import Cells
from strataplan.frames.grouping import NO_LABEL
from strataplan.frames.rules import Is
from strataplan.methods.steps.notices import about_strata
from strataplan.model.errors import listed
from strataplan.model.results import Allocation, Notice

DEADLINE_REACHED = Notice("deadline_reached", "The deadline ended the search. This is the best valid design so far.")
# Fewer strata than this cost little at their minimum.
_MANY_STRATA = 30
# The share of the sample that such strata hold, when they have set its size.
_MOSTLY = 0.8


def notices(cells: Cells, boxes: Boxes, allocation: Allocation, size: str | None) -> Iterator[Notice]:
    """`size` is the column that the draw is proportional to."""
    request, survey, is_cut = allocation.request, cells.survey, len(boxes.rules) > len(cells.rules)
    followed = range(len(survey.names)) if request.targets is None else np.unique(request.targets.variable).tolist()
    variables = (survey.measures.variables[j] for j in followed)
    columns = {name: None for own in variables if survey.source(own) == "frame" for name in own.columns}
    if fitted := [name for name in columns if is_cut or name == size]:
        yield Notice(
            "fitted_to_frame",
            f"The {'cuts' if is_cut else 'chances'} were fitted to the frame's own values of {listed(fitted)}, so the "
            "survey will be less precise than shown. Learn its values from a `history`, such as last time's sample, "
            "or give `residuals` for how far they will differ.",
        )
    yield from about_strata(
        request,
        cells.incomplete[boxes.piece],
        "missing_cut_values",
        f"hold the {cells.sizes @ cells.incomplete} units that lack a value of `cut_by`",
        "Fill those in, if you can. These strata count towards neither `strata_count` nor `min_population`.",
    )
    yield from about_strata(
        request,
        np.array([Is(None) in rule.values() for rule in boxes.rules]),
        "missing_labels",
        "hold the units that lack a value of `domains` or `stratify_by`",
        f"As a domain, {NO_LABEL} takes the targets that the other values do. Fill the labels in to avoid that.",
    )
    sizes, design = allocation.solution.sizes, request.design
    # A target on each of many domains needs its strata, whatever they cost.
    needed = max(_MANY_STRATA, 0 if request.targets is None else len(set(request.targets.value)))
    least = (sizes == design.lower) & ~design.take_all
    if request.goal == "precision" and not is_cut and least.sum() > needed and sizes @ least > _MOSTLY * sizes.sum():
        yield Notice(
            "too_many_strata",
            f"{least.sum():,} of the {len(sizes):,} strata have only their least sample, so their number and not the "
            "targets has set the size. Fewer or coarser columns in `stratify_by` may need far fewer units.",
        )
