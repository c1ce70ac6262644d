"""What the integer searches do to a problem before they pay for its size: split it, and drop what is dominated."""

import numpy as np
from scipy.sparse import block_array
from scipy.sparse.csgraph import connected_components

from strataplan.model.arrays import Floats, Ints, Matrix, in_groups, sparse

# A dense matrix is connected within a few hops, if at all, and is then spared the conversion to a graph.
_QUICK_HOPS = 3


def components(matrix: Matrix) -> tuple[Ints, Ints]:
    """The connected component of each row and of each column, where entries join them. None is negative."""
    rows, columns = matrix.shape
    if isinstance(matrix, np.ndarray):
        reached = np.arange(columns) == 0
        for _ in range(_QUICK_HOPS):
            if (reached := 1.0 * (matrix @ (1.0 * reached) > 0) @ matrix > 0).all():
                return np.zeros(rows, np.intp), np.zeros(columns, np.intp)
    links = sparse(matrix)
    label = connected_components(block_array([[None, links.T], [links, None]]), directed=False)[1].astype(np.intp)
    return label[columns:], label[:columns]


def blocks(matrix: Matrix) -> list[tuple[Ints, Ints]]:
    """The rows and columns of each component that has a column, smallest first."""
    of_row, of_column = components(matrix)
    count = int(of_column.max()) + 1
    # A row with no entry is a component of its own, numbered after those that have columns.
    rows, columns = in_groups(of_row, max(count, int(of_row.max(initial=0)) + 1))[:count], in_groups(of_column, count)
    return sorted(zip(rows, columns, strict=True), key=lambda block: len(block[1]))


def undominated(first: Floats, second: Floats | Ints, *outer: Ints) -> Ints:
    """The points that are lower in the second figure than all before them by the first (Nemhauser and Ullmann 1969)."""
    order = np.lexsort((second, first, *outer))
    ranked, kept = second[order], np.ones(len(order), bool)
    kept[1:] = ranked[1:] < np.minimum.accumulate(ranked[:-1])
    return order[kept]
