"""Clocks and gauges."""

import gc
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import TypeVar

Answer = TypeVar("Answer")


def best(work: Callable[[], Answer], repeats: int = 5) -> tuple[float, Answer]:
    """The least wall time in seconds, which leaves out imports and other people's load, and the answer."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def allocated(work: Callable[[], object]) -> int:
    """The peak of the bytes that Python and NumPy hold for this work."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def python(*arguments: str) -> str:
    """What a new interpreter prints."""
    return subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True).stdout
