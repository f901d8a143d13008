"""Symbolic Cholesky factorisation on the graph of the nodes: ordering, elimination tree and fronts."""

from dataclasses import dataclass

import numpy as np

from fea.runtime.arrays import Ints
from fea.runtime.kernels import compiled, inlined

_SMALL_TREE = 20  # nodes that are eliminated as one dense front
_SUBTREES = 2  # for each thread, at the least, so that their work can be evened out
_PADDING = 0.12  # the share of zeros allowed in a front, for fewer and larger fronts


@dataclass(frozen=True)
class SymbolicFactor:
    """The elimination order and the frontal matrices of the multifrontal method (Liu 1992)."""

    order: Ints
    """The nodes, as they are eliminated. All else is in these places."""
    starts: Ints
    """Front f eliminates starts[f]:starts[f + 1]."""
    parent: Ints
    """The front that takes each front's update matrix, or -1."""
    row_starts: Ints
    rows: Ints
    """Front f also touches rows[row_starts[f]:row_starts[f + 1]]."""

    @property
    def widths(self) -> Ints:
        """The number of columns that each front eliminates."""
        return 3 * np.diff(self.starts)

    @property
    def heights(self) -> Ints:
        """The order of each frontal matrix."""
        return np.asarray(self.widths + 3 * np.diff(self.row_starts))

    @property
    def operations(self) -> float:
        """The floating-point operations of the numeric factorisation."""
        return float(
            (self.heights.astype(float) ** 3 - (self.heights - self.widths).astype(float) ** 3).sum() / 3
        )

    @property
    def entries(self) -> int:
        """The stored entries of the factor."""
        return int((self.heights * self.widths).sum())

    def partition(self, threads: int) -> list[Ints]:
        """The fronts at the top of the tree, then for each thread whole subtrees of about equal work."""
        if threads == 1:
            return [np.arange(len(self.parent))]
        parents, weights = self.parent.tolist(), (self.heights * self.widths).tolist()
        for front, parent in enumerate(parents):
            if parent >= 0:
                weights[parent] += weights[front]
        largest, loads, owner = self.entries / (_SUBTREES * threads), [0] * threads, [0] * len(parents)
        for front in reversed(range(len(parents))):
            if parents[front] >= 0 and owner[parents[front]]:
                owner[front] = owner[parents[front]]
            elif weights[front] <= largest:
                least = loads.index(min(loads))
                owner[front], loads[least] = least + 1, loads[least] + weights[front]
        return [np.flatnonzero(np.array(owner) == share) for share in range(threads + 1)]

    def update_places(self, partition: list[Ints]) -> tuple[Ints, int]:
        """Where each front's update matrix starts in one work array, and that array's length."""
        sizes, places, end = (self.heights - self.widths) ** 2, np.empty_like(self.parent), 0
        for own in partition:
            end = _stack(own, self.parent, sizes, end, places)
        return places, end


@compiled
def _stack(fronts: Ints, parent: Ints, sizes: Ints, start: int, places: Ints) -> int:
    """Two stacks that face each other. A front writes to one while it reads its children from the other."""
    side, children = np.zeros(len(parent), dtype=np.int64), np.zeros(len(parent), dtype=np.int64)
    for front in fronts[::-1]:
        side[front] = 1 - side[parent[front]] if parent[front] >= 0 else 0
    heights, most = np.zeros(2, dtype=np.int64), 0
    for front in fronts:
        places[front] = heights[side[front]]
        heights[side[front]] += sizes[front]
        most = max(most, heights[0] + heights[1])
        heights[1 - side[front]] -= children[front]
        if parent[front] >= 0:
            children[parent[front]] += sizes[front]
    for front in fronts:
        places[front] = start + (most - places[front] - sizes[front] if side[front] else places[front])
    return start + most


def symbolic_factorisation(rows: Ints, columns: Ints, order: Ints) -> SymbolicFactor:
    """The fronts of a symmetric pattern, given as CSR row starts and columns, in a fill-reducing order."""
    order = order[_postorder(_elimination_tree(rows, columns, order))]
    parent = _elimination_tree(rows, columns, order)
    starts = _supernodes(parent, _column_counts(rows, columns, order, parent))
    front_of = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    above = parent[starts[1:] - 1]
    front_parent = np.where(above < 0, -1, front_of[above])
    return SymbolicFactor(
        order, starts, front_parent, *_front_rows(rows, columns, order, front_of, front_parent)
    )


@compiled
def inverse_permutation(order: Ints) -> Ints:
    """Each node's position in `order`."""
    place = np.empty_like(order)
    for at in range(len(order)):
        place[order[at]] = at
    return place


@compiled
def _elimination_tree(rows: Ints, columns: Ints, order: Ints) -> Ints:
    """Liu's elimination tree."""
    place = inverse_permutation(order)
    parent, root = np.full(len(order), -1), np.full(len(order), -1)
    for row in range(len(order)):
        for at in range(rows[order[row]], rows[order[row] + 1]):
            node = place[columns[at]]
            while 0 <= node < row:
                above, root[node] = root[node], row
                if above < 0:
                    parent[node] = row
                node = above
    return parent


@inlined
def _tree_sizes(parent: Ints) -> Ints:
    sizes = np.ones(len(parent), dtype=np.int64)
    for node in range(len(parent)):
        if parent[node] >= 0:
            sizes[parent[node]] += sizes[node]
    return sizes


@compiled
def _postorder(parent: Ints) -> Ints:
    sizes, count = _tree_sizes(parent), len(parent)
    order, end = np.empty(count, dtype=np.int64), np.full(count + 1, count)  # the last end is the roots'
    for node in range(count - 1, -1, -1):
        end[node] = end[parent[node]] - 1
        order[end[node]] = node
        end[parent[node]] -= sizes[node]
    return order


@compiled
def _column_counts(rows: Ints, columns: Ints, order: Ints, parent: Ints) -> Ints:
    place = inverse_permutation(order)
    counts, seen = np.zeros(len(order), dtype=np.int64), np.full(len(order), -1)
    for row in range(len(order)):
        for at in range(rows[order[row]], rows[order[row] + 1]):
            node = place[columns[at]]
            while node < row and seen[node] != row:
                counts[node] += 1
                seen[node], node = row, parent[node]
    return counts


@compiled
def _supernodes(parent: Ints, counts: Ints) -> Ints:
    sizes = _tree_sizes(parent)
    starts, zeros = [0], 0
    for node in range(1, len(parent)):
        top = node
        while parent[top] >= 0 and sizes[parent[top]] <= _SMALL_TREE:
            top = parent[top]
        if sizes[top] <= _SMALL_TREE:
            joins, zeros = node > top - sizes[top] + 1, 0
        else:
            width = node - starts[-1]
            zeros += (counts[node] + 1 - counts[node - 1]) * width
            joins = parent[node - 1] == node and zeros <= _PADDING * (width + 4) * (counts[node] + width)
        if not joins:
            starts.append(node)
            zeros = 0
    starts.append(len(parent))
    return np.array(starts)


@compiled
def _front_rows(rows: Ints, columns: Ints, order: Ints, front_of: Ints, parent: Ints) -> tuple[Ints, Ints]:
    place = inverse_permutation(order)
    starts, found = np.zeros(len(parent) + 1, dtype=np.int64), np.empty(0, dtype=np.int64)
    for filling in (False, True):
        end, seen = starts[:-1].copy(), np.full(len(parent), -1)
        for row in range(len(order)):
            for at in range(rows[order[row]], rows[order[row] + 1]):
                front = front_of[place[columns[at]]]
                while front < front_of[row] and seen[front] != row:
                    if filling:
                        found[end[front]] = row
                    end[front] += 1
                    seen[front], front = row, parent[front]
        if not filling:
            starts[1:] = np.cumsum(end)
            found = np.empty(starts[-1], dtype=np.int64)
    return starts, found
