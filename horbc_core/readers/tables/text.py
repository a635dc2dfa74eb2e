"""Text files: their encoding, line ends and separator."""

import codecs
import io
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.samples import Samples
from horbc_core.readers.tables.columns import choose_columns
from horbc_core.readers.tables.matrix import is_matrix, probed
from horbc_core.readers.tables.rows import Chunk, Table, split
from horbc_core.readers.tables.table import layout, read_table

# On a tie the earlier wins. None stands for any white space.
_SEPARATORS = (";", "\t", ",", "|", None)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FIRST_CHUNK, _LARGEST_CHUNK = 10_000, 500_000  # characters
_LONGEST_HEADER = 20_000  # lines
_MOST_FROM_A_PIPE = 10**8


def read_text(path: Path, options: ReadOptions) -> Samples:
    table, spaced = text_table(path, options)
    return choose_columns(table, options, spaced=spaced)


def text_table(path: Path, options: ReadOptions) -> tuple[Table, bool]:
    """The numbers in a text file, and whether white space parts them."""
    return table_in(file_bytes(path), options)


def file_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read() if path.is_file() else file.read(_MOST_FROM_A_PIPE + 1)
    if len(data) > _MOST_FROM_A_PIPE and not path.is_file():
        raise InputError("a pipe may bring up to 100 MB; save more than that as a file")
    return data


def table_in(data: bytes, options: ReadOptions) -> tuple[Table, bool]:
    encoding = text_encoding(data)
    if encoding is None:
        raise InputError("the file is not text; save it as CSV or xlsx")

    chunks = _chunks(io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace", newline=None))
    first = Chunk(1, [], None)
    # A header may be longer than any sample of a fixed size.
    for chunk in chunks:
        first.lines.extend(chunk.lines)
        count = len(first.lines) - options.skip_rows
        if count > _LONGEST_HEADER or (
            count > 20 and _separator(chunk)[1] > 0.6 * min(len(chunk.lines), 200)
        ):
            break
    if all(line.isspace() for line in first.lines):
        raise InputError("the file is empty")
    skipped = options.skip_rows if options.skip_rows < len(first.lines) else 0
    separator = _separator(replace(first, lines=first.lines[skipped:]))[0]
    table = read_table(
        replace(first, separator=separator).rows(),
        options,
        semicolons=separator == ";",
        rest=(replace(chunk, separator=separator) for chunk in chunks),
    )
    return table, separator is None


def _chunks(stream: io.TextIOWrapper) -> Iterator[Chunk]:
    """Small at first, as the first ones are read cell by cell."""
    count, size = 1, _FIRST_CHUNK
    while lines := stream.readlines(size):
        yield Chunk(count, lines, None)
        count, size = count + len(lines), min(2 * size, _LARGEST_CHUNK)


def _separator(chunk: Chunk) -> tuple[str | None, float]:
    """The separator under which most lines are rows of numbers, and how many are."""
    lines = [line for line in chunk.lines if not line.isspace()]
    for separator in _SEPARATORS:
        if is_matrix([split(line, separator) for line in probed(lines)]):
            return separator, math.inf
    for sample in (lines[:100] + lines[100:][-100:], lines):
        votes = [layout(split(line, each) for line in sample)[1] for each in _SEPARATORS]
        if max(votes):
            break
    return _SEPARATORS[votes.index(max(votes))], max(votes)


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
