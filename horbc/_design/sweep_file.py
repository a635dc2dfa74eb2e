"""The sweep's CSV file: one row a shape, each on the disk as soon as it is solved."""

import csv
import io
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from horbc_core.errors import InputError
from horbc_core.files import StrPath, check_writable
from horbc_core.readers.tables.text import decode

Row = dict[str, float | str | None]

VERSION_COLUMN, VERSION = "horbc_sweep_version", 1
TEXT_COLUMNS = ("status", "shape", "message")


class SweepFile:
    """`rows` holds what earlier runs finished, by shape."""

    def __init__(self, file: BinaryIO, columns: Sequence[str], tolerance: float) -> None:
        self._file, self._columns = file, [*columns, VERSION_COLUMN]
        self.rows: dict[str, Row] = {}
        file.seek(0)
        data, header = file.read(), _line(self._columns)
        if header.startswith(data):
            file.write(header[len(data) :])
            file.flush()
            return
        # A kill can tear the last line. Every whole line ends in a line feed.
        whole = data[: data.rfind(b"\n") + 1]
        try:
            self._resume(list(csv.reader(decode(whole).splitlines())), tolerance)
        except (ValueError, csv.Error) as error:
            raise _unresumable(file.name, str(error)) from error
        file.truncate(len(whole))

    def _resume(self, lines: list[list[str]], tolerance: float) -> None:
        if not lines or lines[0][-1:] != [VERSION_COLUMN]:
            raise ValueError("it is not a sweep's file")
        if any(cells[-1].isdecimal() and int(cells[-1]) > VERSION for cells in lines[1:] if cells):
            raise ValueError("a newer horbc wrote it")
        if lines[0] != self._columns:
            raise ValueError("its sweep varied other parameters, or went to another order")
        for count, cells in enumerate(lines[1:], 2):
            if not any(cells):
                continue
            if len(cells) != len(self._columns):
                raise ValueError(f"line {count} has {len(cells)} cells, not {len(self._columns)}")
            row: Row = {
                name: cell if name in TEXT_COLUMNS else float(cell) if cell else None
                for name, cell in zip(self._columns[:-1], cells, strict=False)
            }
            if row["tolerance"] != tolerance:
                raise ValueError(f"its sweep had the tolerance {row['tolerance']}")
            self.rows[str(row["shape"])] = row

    def check_family(self, shape: str, varied: Sequence[str]) -> None:
        """Rows of another family, or with other fixed parameters, would pass for this one's."""

        def fixed_part(text: str) -> list[str]:
            return re.split("[:,]", text)[: -len(varied)]

        for other in self.rows:
            if fixed_part(other) != fixed_part(shape):
                raise _unresumable(self._file.name, f"it holds another family, as in {other}")

    def add(self, row: Row) -> None:
        self._file.write(_line([*(row[name] for name in self._columns[:-1]), VERSION]))
        self._file.flush()
        os.fsync(self._file.fileno())


@contextmanager
def open_sweep_file(
    path: StrPath, columns: Sequence[str], tolerance: float, *, force: bool
) -> Iterator[SweepFile]:
    check_writable(path, force=True)
    if Path(path).exists() and not Path(path).is_file():
        raise InputError(f"{path} is not a regular file, so a sweep could not be resumed from it")
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with open(path, "a+b") as file:
        _lock(file)
        if force:
            file.truncate(0)
        yield SweepFile(file, columns, tolerance)


def _unresumable(name: str, cause: str) -> InputError:
    return InputError(
        f"cannot resume {name}: {cause}; choose another name, or start anew with --force"
    )


def _lock(file: BinaryIO) -> None:
    """Held until the file is closed or this process dies. Workers do not inherit it."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError) as error:
            raise InputError(f"another sweep is writing {file.name}") from error
        except OSError:
            pass  # some cluster file systems have no locks


def _line(cells: Sequence[object]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue().encode()
