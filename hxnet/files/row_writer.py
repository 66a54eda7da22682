"""Writes a table row by row, in flat memory, and keeps the finished rows whatever stops the run."""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import BinaryIO

from hxnet.files.output import suffix_of, whole_file
from hxnet.files.row_formats import TABLE_SUFFIXES, CsvRows, rows_for
from hxnet.files.text import FilePath


@contextmanager
def row_writer(path: FilePath, headers: Sequence[str]) -> Iterator[Callable[[Sequence[object]], None]]:
    """A function that adds one row to the .csv, .tsv or .xlsx file at `path`.

        with row_writer("out.xlsx", ["time", "total.duty [kW]"]) as write:
            write(["08:00", 112.5])

    A cell is text, a number, a date or None. The file appears when the block ends. If Ctrl-C or an error
    ends it, the file holds the rows written so far and the error goes on; with no row written, an
    earlier file of that name is left alone.
    """
    suffix = suffix_of(path, TABLE_SUFFIXES)
    with ExitStack() as stack:
        file = stack.enter_context(whole_file(path))
        rows = rows_for(file, suffix)
        keep = False

        def write(row: Sequence[object]) -> None:
            nonlocal keep
            if len(row) != len(headers):
                raise ValueError(f"The row has {len(row)} cells for {len(headers)} headers.")
            with uninterrupted():
                rows.add(row)
                keep = True

        try:
            rows.add(headers)
            yield write
            keep = True
        finally:
            with uninterrupted():
                rows.finish()
                if keep:
                    stack.close()


@contextmanager
def row_printer(stream: BinaryIO, headers: Sequence[str]) -> Iterator[Callable[[Sequence[object]], None]]:
    """Like `row_writer`, but as CSV in UTF-8 on an open stream, such as standard output."""
    rows = CsvRows(stream, ",", os.linesep)

    def write(row: Sequence[object]) -> None:
        with uninterrupted():
            rows.add(row)

    write(headers)
    yield write


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Holds Ctrl-C and SIGTERM back until the block ends, since half a row or archive spoils the file."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    stops = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) is not None]
    previous = {stop: signal.signal(stop, lambda number, _: held.append(number)) for stop in stops}
    try:
        yield
    finally:
        for stop, handler in previous.items():
            signal.signal(stop, handler)
        if held:
            signal.raise_signal(held[0])
