"""Spaces the columns. Each claims some width on some horizontal strips, and no two claims overlap."""

from collections.abc import Iterable

import networkx as nx
import numpy as np

from hxnet.fluids import Array

GUTTER, ABOVE, LINE, BELOW = range(4)
"""The strips of one row, from its top: for bent links, for names, for the stream itself, and for duties."""


def strip(row: int, part: int) -> int:
    return 4 * row + part


class Claims:
    """How far each column reaches to its `left` and `right` on each strip; -inf where it is absent."""

    def __init__(self, columns: int, rows: int) -> None:
        self.left = np.full((columns, strip(rows, 0)), -np.inf)
        self.right = self.left.copy()

    def add(self, column: int, strips: Iterable[int], left: float, right: float) -> None:
        at = column, list(strips)
        self.left[at] = np.maximum(self.left[at], left)
        self.right[at] = np.maximum(self.right[at], right)


def pack(claims: Claims, before: Iterable[tuple[int, int]], least_width: float) -> Array:
    """The x of each column, from 0 for the first. `before` holds pairs that must lie in that order."""
    graph = nx.DiGraph(before)
    waiting = dict(graph.in_degree)
    ready, order = [column for column, count in waiting.items() if not count], []
    x, front = np.zeros(len(waiting)), np.zeros(claims.left.shape[1])
    while ready:
        places = (front + claims.left[ready]).max(axis=1)
        order.append(column := ready.pop(int(places.argmin())))
        x[column] = places.min()
        front = np.maximum(front, x[column] + claims.right[column])
        for following in graph[column]:
            waiting[following] -= 1
            if not waiting[following]:
                ready.append(following)

    # Packed from the right in the same order, the columns clear one another too, and so does the mean.
    back = np.full_like(front, front.max())
    for column in reversed(order):
        latest = (back - claims.right[column]).min()
        back = np.minimum(back, latest - claims.left[column])
        x[column] = (x[column] + latest) / 2
    x -= x.min()
    return x * max(1.0, least_width / x.max())
