"""`Result`: a solved network, with its plots and its report."""

from hxnet.network.rating import Rating


class Result(Rating):
    """A solved network. Read it by path, as in `result["equipment.E1.duty"]`."""
