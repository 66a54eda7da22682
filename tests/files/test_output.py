import csv
import os
import signal
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from hxnet.errors import InputError
from hxnet.files.output import check_writable, whole_file, write_text
from hxnet.files.row_writer import row_writer


def rows_of(path):
    if path.suffix == ".xlsx":
        return [list(row) for row in openpyxl.load_workbook(path).active.values]
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_an_input_is_never_a_destination(tmp_path):
    source = tmp_path / "case.yaml"
    source.write_text("a: 1")
    (tmp_path / "soft").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    for name in ("case.yaml", "soft", "hard", f"../{tmp_path.name}/case.yaml"):
        with pytest.raises(InputError, match="would overwrite"):
            check_writable(tmp_path / name, [source])
    check_writable(tmp_path / "out.csv", [source])
    assert len(list(tmp_path.iterdir())) == 3


def test_unwritable_destinations(tmp_path):
    causes = {".": "This is a folder", "none/out.csv": "does not exist", "x" * 300: "cannot be written"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            check_writable(tmp_path / name)


@pytest.mark.skipif(os.name != "posix" or os.geteuid() == 0, reason="needs permissions that bind")
def test_a_read_only_file_is_kept(tmp_path):
    (tmp_path / "out").touch(0o444)
    with pytest.raises(InputError, match="Permission denied"):
        check_writable(tmp_path / "out")


def test_whole_or_not_at_all(tmp_path):
    path, link = tmp_path / "out.html", tmp_path / "link"
    path.write_text("old")
    path.chmod(0o600)
    with pytest.raises(KeyboardInterrupt), whole_file(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]
    link.symlink_to(path)
    write_text(link, "new")
    assert path.read_text() == "new" and link.is_symlink() and path.stat().st_mode & 0o777 == 0o600


def test_text_stays_text_in_csv(tmp_path):
    path = tmp_path / "out.csv"
    with row_writer(path, ["=a", "b", "c", "d"]) as write:
        write(["=1+1", "-5,5", "@x", "вода\n"])
        write([np.float64(-0.1), np.int64(3), None, np.nan])
    assert rows_of(path) == [
        ["'=a", "b", "c", "d"],
        ["'=1+1", "-5,5", "'@x", "вода\n"],
        ["-0.1", "3", "", ""],
    ]
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")


def test_text_stays_text_in_xlsx(tmp_path):
    path, noon = tmp_path / "out.xlsx", datetime(2026, 5, 1, 12)
    with row_writer(path, list("abcdef")) as write:
        write(["=1+1", "#N/A", "a\x07", noon, np.float64(0.1), np.inf])
    assert rows_of(path)[1] == ["=1+1", "#N/A", "a\ufffd", noon, 0.1, "inf"]
    assert [cell.data_type for cell in openpyxl.load_workbook(path).active[2]] == list("sssdns")


class PressesCtrlC:
    def __str__(self):
        signal.raise_signal(signal.SIGINT)
        return "second"


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_finished_rows_outlive_ctrl_c_in_the_middle_of_a_row(tmp_path, name):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), row_writer(tmp_path / name, ["a"]) as write:
            for cell in ("first", PressesCtrlC(), "third"):
                write([cell])
    finally:
        signal.signal(signal.SIGINT, previous)
    assert rows_of(tmp_path / name) == [["a"], ["first"], ["second"]]
    assert os.listdir(tmp_path) == [name]


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_failure_before_the_first_row_keeps_the_old_file(tmp_path, name):
    (tmp_path / name).write_text("old")
    with pytest.raises(ValueError, match="2 cells for 1"), row_writer(tmp_path / name, ["a"]) as write:
        write([1, 2])
    assert (tmp_path / name).read_text() == "old" and os.listdir(tmp_path) == [name]


def test_an_unknown_format(tmp_path):
    with pytest.raises(InputError, match="must end in"), row_writer(tmp_path / "out.xls", ["a"]):
        pass
