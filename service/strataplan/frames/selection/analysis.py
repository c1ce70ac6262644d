"""The three columns with which one variance formula serves every scheme.

It is Brewer's (2002) approximation for unequal probabilities: within each variance stratum, the scatter of the variance
units' weighted totals, each times 1 less its fraction. The fraction is a unit's overall probability. The strata and the
units are numbered from 1 in the sample's order, which no program misreads and which R's survey package relies on.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from strataplan.frames.selection.picking import Entries
from strataplan.frames.units import Units
from strataplan.model.arrays import Floats, Ints
from strataplan.model.design import Labels

# A frame that is itself a sample file has them.
EARLIER_COLUMNS = ("variance_stratum", "variance_unit")


def with_variance_columns(drawn: Entries, reserves: Entries, groups: Ints, primary: Ints) -> tuple[Entries, Entries]:
    """The codes are of each entry's variance stratum and variance unit, for the sample and then the reserves."""
    strata, count = numbered(groups), len(drawn.rows)
    units = numbered(numbered(primary) * (len(strata) + 1) + strata)

    def told(entries: Entries, part: slice) -> Entries:
        fraction = np.minimum(entries.probability, 1)
        added = {"variance_stratum": strata[part], "variance_unit": units[part], "variance_fraction": fraction}
        return replace(entries, columns={**entries.columns, **added})

    return told(drawn, slice(count)), told(reserves, slice(count, None))


def variance_codes(
    units: Units, strata: Labels, earlier: Floats | None, drawn: Entries, reserves: Entries
) -> tuple[Ints, Ints]:
    """For a draw of units. The certain ones of a stratum stand apart, since they add no error."""
    rows, groups = np.append(drawn.rows, reserves.rows), np.append(drawn.stratum, reserves.stratum).astype(np.intp)
    primary = rows
    if earlier is not None and has_earlier_columns(units):
        first_stratum, first_unit = (units.labels[name].codes for name in EARLIER_COLUMNS)
        by_chance = earlier > 1
        groups = _joined(strata.codes[by_chance], first_stratum[by_chance], len(strata.values))[groups]
        primary = np.where(by_chance[rows], units.count + first_unit[rows], rows)
    return 2 * groups + (np.append(drawn.probability, reserves.probability) >= 1), primary


def has_earlier_columns(units: Units) -> bool:
    return all(name in units.labels and units.labels[name].codes.min() >= 0 for name in EARLIER_COLUMNS)


def lone_strata(drawn: Entries) -> Ints:
    """The strata whose variance stratum has a single variance unit, drawn by chance."""
    groups = drawn.columns["variance_stratum"]
    count = np.bincount(groups[np.unique(drawn.columns["variance_unit"], return_index=True)[1]])
    return np.unique(drawn.stratum[(count[groups] == 1) & (drawn.probability < 1)])


def _joined(later: Ints, first: Ints, count: int) -> Ints:
    """For each later stratum, a code that it shares with all those that it is linked to by earlier strata.

    Only such a group has a fixed sample at both stages. Finer groups would leave out the variance between them.
    """
    from scipy.sparse.csgraph import connected_components  # noqa: PLC0415 (slow to import)

    nodes = count + first.max(initial=0) + 1
    links = coo_array((np.ones(len(later)), (later, count + first)), shape=(nodes, nodes))
    return np.asarray(connected_components(links, directed=False)[1], np.intp)


def numbered(codes: Ints) -> Ints:
    """From 1, in order of appearance."""
    _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
    return first.argsort().argsort()[inverse] + 1
