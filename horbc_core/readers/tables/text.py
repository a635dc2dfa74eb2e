"""Text files: their encoding, line ends and separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Samples
from horbc_core.readers.tables.columns import choose_columns
from horbc_core.readers.tables.table import MAX_COLUMNS, SAMPLE_ROWS, layout, read_table

# On a tie the earlier wins. None stands for any white space.
_SEPARATORS = (";", "\t", ",", "|", None)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A remark after the numbers, which a spreadsheet's #N/A or #DIV/0! is not.
_REMARK = re.compile(r"(\s*[-+.\d][^#]*\s)#(?![A-Z][A-Z/])")
_LONGEST_LINE = 100_000
_MOST_FROM_A_PIPE = 10**8


def read_text(path: Path, options: ReadOptions) -> Samples:
    with path.open("rb") as file:
        data = file.read() if path.is_file() else file.read(_MOST_FROM_A_PIPE + 1)
    if len(data) > _MOST_FROM_A_PIPE and not path.is_file():
        raise InputError("a pipe may bring up to 100 MB; save more than that as a file")
    encoding = text_encoding(data)
    if encoding is None:
        raise InputError("the file is not text; save it as CSV or xlsx")

    def lines() -> Iterator[tuple[int, str]]:
        stream = io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace", newline=None)
        return ((count, line) for count, line in enumerate(stream, 1) if not line.isspace())

    sample = [line for _, line in islice(lines(), SAMPLE_ROWS)]
    if not sample:
        raise InputError("the file is empty")
    separator = max(_SEPARATORS, key=lambda s: layout(_cells(line, s) for line in sample[:300])[1])
    if not layout(_cells(line, separator) for line in sample[:300])[0]:
        separator = max(_SEPARATORS, key=lambda s: layout(_cells(line, s) for line in sample)[1])
    rows = ((count, _cells(line, separator)) for count, line in lines())
    table = read_table(rows, options, semicolons=separator == ";")
    return choose_columns(table, options, spaced=separator is None)


def decode(data: bytes) -> str:
    return data.decode(text_encoding(data) or "utf-8", errors="replace")


def text_encoding(data: bytes) -> str | None:
    """The encoding of a file's bytes, or None if they are no text.

    Code pages differ only in headings. If that garbles a unit, the unit is asked for.
    """
    head = data[:4096]
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    if encoding is None and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding is None:
        try:
            codecs.getincrementaldecoder("utf-8")().decode(data[:1_000_000])
            encoding = "utf-8-sig"
        except UnicodeDecodeError:
            encoding = "cp1252"
    controls = re.search(r"[\x00-\x08\x0e-\x19]", head.decode(encoding, errors="ignore"))
    return None if controls else encoding


def _cells(line: str, separator: str | None) -> list[str]:
    line = line.rstrip("\n")
    if "#" in line and (remarked := _REMARK.match(line)):
        line = remarked[1]
    if '"' not in line or len(line) > _LONGEST_LINE:
        return line.split(separator, MAX_COLUMNS + 1)
    if separator is None:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    # A spreadsheet that took each line for one cell saves it inside quotes.
    return cells[0].split(separator) if len(cells) == 1 else cells
