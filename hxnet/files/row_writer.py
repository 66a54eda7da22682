"""Writes a table row by row, in flat memory, and keeps the finished rows whatever stops the run."""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from hxnet.errors import InputError
from hxnet.files.output import whole_file
from hxnet.files.row_formats import CsvRows, XlsxRows
from hxnet.files.text import FilePath

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")


@contextmanager
def row_writer(path: FilePath, headers: Sequence[str]) -> Iterator[Callable[[Sequence[object]], None]]:
    """A function that adds one row to the .csv, .tsv or .xlsx file at `path`.

        with row_writer("out.xlsx", ["time", "total.duty [kW]"]) as write:
            write(["08:00", 112.5])

    A cell is text, a number, a date or None. The file appears when the block ends. If Ctrl-C or an error
    ends it, the file holds the rows written so far and the error goes on; with no row written, an
    earlier file of that name is left alone.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in TABLE_SUFFIXES:
        raise InputError(
            f"The name of a table must end in {', '.join(TABLE_SUFFIXES)}.", file=os.fspath(path)
        )
    with ExitStack() as stack:
        file = stack.enter_context(whole_file(path))
        rows = XlsxRows(file) if suffix == ".xlsx" else CsvRows(file, "\t" if suffix == ".tsv" else ",")
        keep = False

        def write(row: Sequence[object]) -> None:
            nonlocal keep
            if len(row) != len(headers):
                raise ValueError(f"The row has {len(row)} cells for {len(headers)} headers.")
            with _uninterrupted():
                rows.add(row)
                keep = True

        try:
            rows.add(headers)
            yield write
            keep = True
        finally:
            with _uninterrupted():
                rows.finish()
                if keep:
                    stack.close()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds Ctrl-C back until the block ends, since half a row or half an archive spoils the whole file."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    held: list[int] = []
    previous = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        if held:
            signal.raise_signal(signal.SIGINT)
