"""Puts the stops of each link in one column, wherever the order along the streams allows it.

Two streams may meet the same units in orders that no grid can show, and a stream may pass one unit twice.
Such a link takes several columns, and is drawn bent.
"""

import networkx as nx

from hxnet.report.diagram.tracks import Tracks

ROUNDS = 8


def columns(tracks: Tracks) -> list[list[list[int]]]:
    """For each link, its stops column by column."""
    graph = nx.DiGraph(tracks.span(segment) for segment in tracks.tail)
    beyond = [0] * len(tracks.stops)
    for stop in reversed(list(nx.topological_sort(graph))):
        for following in graph[stop]:
            beyond[stop] |= beyond[following] | 1 << following

    # Bending the fewest links is a feedback set problem. Giving the bent ones first turn comes near enough.
    order, trials = list(range(len(tracks.links))), []
    for _ in range(ROUNDS):
        reach = beyond.copy()
        found = {link: _line_up(tracks.links[link].stops, reach) for link in order}
        trials.append([found[link] for link in range(len(order))])
        if all(len(groups) == 1 for groups in found.values()):
            break
        order.sort(key=lambda link: -len(found[link]))
    return min(trials, key=lambda trial: sum(map(len, trial)))


def _line_up(stops: list[int], beyond: list[int]) -> list[list[int]]:
    """`beyond` holds, for each stop, a bit for every stop that must lie to its right. It is updated."""
    groups: list[list[int]] = []
    for stop in stops:
        free = (g for g in groups if not (beyond[stop] >> g[0] & 1 or beyond[g[0]] >> stop & 1))
        if (group := next(free, None)) is None:
            groups.append([stop])
            continue
        group.append(stop)
        members, after = sum(1 << member for member in group), beyond[stop] | beyond[group[0]]
        for other, bits in enumerate(beyond):
            if bits & members:
                beyond[other] |= members | after
        for member in group:
            beyond[member] = after
    return groups
