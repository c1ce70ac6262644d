"""Warnings about a sample that has been drawn."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

import numpy as np
from scipy.special import betaincinv

from strataplan.frames.schemes.pool import Pool
from strataplan.frames.schemes.ranking import RANKINGS
from strataplan.frames.selection import analysis
from strataplan.frames.selection.picking import Entries, Picker
from strataplan.frames.units import Units
from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints
from strataplan.model.errors import listed, quoted
from strataplan.model.results import Notice

# Fresh numbers are called far from uniform in at most this share of draws.
_FALSE_ALARMS = 1e-4
# "Far": the k lowest or highest numbers fit in less than this share of the room that they should take.
_CROWDED = 0.85
# The k that are tested grow by this factor.
_RANK_GROWTH = 1.5
# A unit's true chance is worth a warning when it is off by this share.
_NOTABLE_ERROR = 0.05
# Each takes a few milliseconds. Those with the largest probabilities are the most off.
_MOST_STRATA_INTEGRATED = 50
_NAMED_SHARES = 8


def about_draw(units: Units, picker: Picker, pool: Pool, drawn: Entries) -> Iterator[Notice]:
    selection, sizes, drawable = picker.selection, picker.sizes, picker.drawable
    by_chance = (sizes > 0) & (sizes < drawable)
    if len(lone := analysis.lone_strata(drawn)):
        message = "These strata have one unit drawn by chance, too few to estimate a variance"
        yield Notice("single_unit_sample", f"{message}: {_names(picker, lone)}.")
    if selection.seed is not None and not selection.needs_seed:
        settled_by = (
            f"numbers in {quoted(selection.random_number)}" if selection.needs_numbers else "list's order and `start`"
        )
        yield Notice("seed_unused", f"The {settled_by} settle this sample, not the seed.")
    if len(short := np.flatnonzero(by_chance & (drawable - sizes < selection.reserves))):
        message = f"These strata have fewer than {selection.reserves} units left as reserves"
        yield Notice("few_reserves", f"{message}: {_names(picker, short)}.")
    if (size := selection.sizes(units)) is not None:
        yield from never_selected(size, {})
    if picker.earlier is not None:
        yield from _about_earlier_stage(units, picker, drawn.rows[picker.earlier[drawn.rows] < 1])
    if selection.needs_numbers:
        yield from uneven_numbers(picker, pool)
    yield from inexact_chances(picker, drawn)


def never_selected(size: Floats, variables: Mapping[str, Floats]) -> Iterator[Notice]:
    """`variables` holds each unit's values."""
    if not (count := np.count_nonzero(zero := size == 0)):
        return
    totals = {name: (np.nansum(values[zero]), np.nansum(values)) for name, values in variables.items()}
    shares = sorted(((part / whole, name) for name, (part, whole) in totals.items() if whole), key=lambda s: -abs(s[0]))
    held = ", ".join(f"{100 * share:.3g}% of {quoted(name)}" for share, name in shares[:_NAMED_SHARES])
    yield Notice(
        "never_selected",
        f"Units with a size of 0 are never drawn, so estimates leave them out: {count:,} of {len(size):,}. "
        + f"They hold {held}. That is a bias, which the stated precision does not count. " * bool(held)
        + "Give `min_size` to let them be drawn.",
    )


def uneven_numbers(picker: Picker, pool: Pool) -> Iterator[Notice]:
    """The strata are tested together and each alone."""
    sampled = np.flatnonzero((picker.sizes > 0) & (picker.sizes < picker.drawable))
    parts = [pool.numbers[picker.members[h]] for h in sampled.tolist()]
    if len(parts) > 1 and _is_crowded(np.concatenate(parts), _FALSE_ALARMS / 3):
        where = ""
    elif uneven := [at for at, part in enumerate(parts) if _is_crowded(part, _FALSE_ALARMS / (2 * len(parts) - 1))]:
        where = f" in {_names(picker, sampled[uneven])}" * (len(picker.sizes) > 1)
    else:
        return
    column = picker.selection.random_number
    source, remedy = ("this seed", "another `seed`") if column is None else (quoted(column), "a new `seed` instead")
    yield Notice(
        "numbers_not_uniform",
        f"The random numbers from {source} are far from uniform{where}, as when the frame is a sample that was drawn "
        f"with them. The stated probabilities are then wrong, and estimates can be badly biased. Draw with {remedy}.",
    )


def inexact_chances(picker: Picker, drawn: Entries) -> Iterator[Notice]:
    if (ranking := RANKINGS.get(picker.selection.method)) is None or picker.probability is None:
        return
    left, few = np.bincount(drawn.stratum[~drawn.certainty], minlength=len(picker.sizes)), []
    for h in np.flatnonzero((left == 1) | (left == 2)).tolist():
        stated = picker.probability[picker.members[h]]
        few.append((h, stated[stated < 1]))
    few.sort(key=lambda stratum: -stratum[1].max())
    worst = [(*ranking.worst_chance(stated, int(left[h])), h) for h, stated in few[:_MOST_STRATA_INTEGRATED]]
    stated_chance, true, h = max(worst, key=lambda unit: abs(unit[1] / unit[0] - 1), default=(1, 1, 0))
    if abs(error := true / stated_chance - 1) >= _NOTABLE_ERROR:
        yield Notice(
            "approximate_probabilities",
            f'Where one or two units are drawn by chance, "{picker.selection.method}" is off its stated probabilities. '
            f"In {quoted(picker.strata.values[h])}, a unit stated at {stated_chance:.2g} has a chance of {true:.2g}: "
            f'{abs(error):.0%} {"more" if error > 0 else "less"}. The method "systematic" is exact.',
        )


def _is_crowded(numbers: Floats, false_alarms: float) -> bool:
    """Whether the kth lowest or highest number is too near its end, for some k (Berk and Jones 1979)."""
    deadline.check()
    ranked, (ranks, least) = np.sort(numbers), _least_room(len(numbers), false_alarms)
    shortfall = max((least[0] - ranked[ranks - 1]).max(), (least[1] - 1 + ranked[-ranks]).max())
    # Permanent numbers are often rounded, which by itself crowds no end.
    return bool(shortfall > 0 and shortfall > min(np.diff(np.unique(ranked)), default=0))


@lru_cache(maxsize=1024)
def _least_room(count: int, false_alarms: float) -> tuple[Ints, Floats]:
    """The k to test, and for each end how near to it the kth number may lie."""
    ranks = np.ceil(count / _RANK_GROWTH ** np.arange(int(np.log(count) / np.log(_RANK_GROWTH)) + 1)).astype(np.intp)
    # A sample's own numbers are all low, so the test of the highest gets half of the false alarms.
    allowed = np.full((2, len(ranks)), false_alarms / 4 / len(ranks))
    allowed[0, 0] = false_alarms / 2
    return ranks, np.minimum(betaincinv(ranks, count + 1 - ranks, allowed), _CROWDED * ranks / count)


def _about_earlier_stage(units: Units, picker: Picker, light: Ints) -> Iterator[Notice]:
    if len(light):
        names = listed(picker.ids.take(light).to_pylist())
        yield Notice(
            "weight_below_one",
            f"These units have an earlier weight below 1, which no draw gives: {names}. "
            f"If {quoted(picker.selection.weight)} holds probabilities, give their inverses.",
        )
    if not analysis.has_earlier_columns(units):
        yield Notice(
            "earlier_stage_unknown",
            "The variance columns suppose that the earlier stage drew these very units, in these strata. If it drew "
            "clusters or had other strata, they understate the error. Carry the earlier sample's 'variance_stratum' "
            "and 'variance_unit' into the frame, for every unit.",
        )


def _names(picker: Picker, strata: Ints) -> str:
    return listed([picker.strata.values[h] for h in strata.tolist()])
