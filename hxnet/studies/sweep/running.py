"""Runs cases here or in a pool. Either way the outcomes come in the order of the cases."""

from collections import deque
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager
from itertools import islice
from typing import Any

from hxnet.studies.sweep.dimension import Case
from hxnet.studies.sweep.job import Job, Outcome
from hxnet.studies.sweep.pools import Pool

Rows = Generator[tuple[Case, Outcome], None, None]

CHUNK_SECONDS = 0.25
"""Long enough to hide the cost of sending a chunk, and short enough that Ctrl-C wastes little."""
MOST_IN_A_CHUNK = 256
CHUNKS_A_WORKER = 4


def in_turn(job: Job, cases: Iterator[Case]) -> Rows:
    for case in cases:
        yield case, job.attempt(case.values, case.fault)


def in_pool(opening: AbstractContextManager[Pool], cases: Iterator[Case]) -> Rows:
    """Only a window of chunks is under way, so memory does not grow with the number of cases."""
    window: deque[tuple[list[Case], Any]] = deque()
    size, width, due = 1, 0, 0
    with opening as pool:
        while True:
            if not due:
                # A cluster may have grown since the last window.
                due = width = CHUNKS_A_WORKER * max(pool.workers(), 1)
            while len(window) < width and (chunk := list(islice(cases, size))):
                window.append((chunk, pool.submit([(case.values, case.fault) for case in chunk])))
            if not window:
                return
            chunk, future = window.popleft()
            outcomes, seconds = pool.collect(future)
            fitting = int(CHUNK_SECONDS * len(chunk) / max(seconds, 1e-6))
            size, due = max(1, min(fitting, 2 * len(chunk), MOST_IN_A_CHUNK)), due - 1
            yield from zip(chunk, outcomes, strict=True)
