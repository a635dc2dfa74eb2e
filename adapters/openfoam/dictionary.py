"""Changing one entry of an OpenFOAM file while every other byte stays. foamlib finds the entry."""

import gzip
import re
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from horbc_core.errors import InputError, import_extra

# Latin-1 maps bytes to characters one to one, so binary fields and any encoding pass through.
_BYTES = "latin-1"
_MARK = "horbcMark"
_COMMENT = r"//[^\r\n]*|/\*.*?\*/"
_STRING = r'"(?:[^"\\\n]|\\.)*"|#\{.*?#\}'
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
# What OpenFOAM reads and foamlib does not. It is shown a stand-in of the same length.
_UNREAD = re.compile(
    rf"{_COMMENT}|{_STRING}"
    rf"|(?P<value>#(?:calc|eval|codeStream)\s*(?:{_STRING}|\{{(?:{_STRING}|[^{{}}]|{_BRACED})*+\}}))"
    rf"|(?P<macro>\${_BRACED})"
    r"|(?P<blank>#(?:if|ifeq|elif|else|endif|remove)\b[^\r\n]*|\A\xef\xbb\xbf)",
    re.DOTALL,
)


def _stand_in(match: re.Match[str]) -> str:
    filler = {"value": "0", "macro": "$x", "blank": "", None: match[0]}[match.lastgroup]
    return filler.ljust(len(match[0]))


def comments_in(text: str) -> list[str]:
    found = re.finditer(rf"({_COMMENT})|{_STRING}", text, re.DOTALL)
    return [match[1] for match in found if match[1]]


def without_comments(text: str) -> str:
    """`text` with spaces in place of its comments."""
    pattern = re.compile(rf"({_COMMENT})|{_STRING}", re.DOTALL)
    return pattern.sub(lambda match: " " * len(match[0]) if match[1] else match[0], text)


@dataclass(frozen=True)
class Dictionary:
    path: Path
    text: str

    @classmethod
    def load(cls, path: Path) -> "Dictionary":
        """Read `path`, or its compressed form, as OpenFOAM does."""
        packed = path.with_name(path.name + ".gz")
        if not path.exists() and packed.exists():
            path = packed
        try:
            data = path.read_bytes()
            return cls(path, (gzip.decompress(data) if path == packed else data).decode(_BYTES))
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from error

    def content(self) -> bytes:
        data = self.text.encode(_BYTES)
        return gzip.compress(data, mtime=0) if self.path.suffix == ".gz" else data

    @contextmanager
    def _opened(self) -> Iterator[tuple[Any, str]]:
        """A scratch copy as foamlib sees it, and its text."""
        foamlib = import_extra("foamlib", "openfoam", "editing an OpenFOAM case")
        readable = _UNREAD.sub(_stand_in, self.text)
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of repeated entries, which OpenFOAM allows
            copy = Path(folder, "copy")
            copy.write_bytes(readable.encode(_BYTES))
            try:
                yield foamlib.FoamFile(copy), readable
            except ValueError as error:
                raise InputError(f"cannot read {self.path}: {error}") from error

    def entries(self) -> Any:
        with self._opened() as (file, _):
            return file.as_dict()

    def span(self, *keys: str) -> tuple[int, int]:
        """Where an entry stands, with the space around it, or where a new one would go."""
        with self._opened() as (file, readable):
            file[keys] = _MARK
            marked = file.path.read_bytes().decode(_BYTES)
        parts = re.split(rf"{re.escape(keys[-1])}\s+{_MARK};", marked)
        before, after = parts[0].rstrip(), parts[-1].lstrip()
        if len(parts) != 2 or not (readable.startswith(before) and readable.endswith(after)):
            raise InputError(f"cannot find the place of {' '.join(keys)} in {self.path}")
        start, end = len(before), len(readable) - len(after)
        # A line that foamlib saw as blank, such as #endif, is not part of the entry.
        inside = readable[start:end]
        if not inside.strip():
            return (start + len(self.text[start:end].rstrip()),) * 2
        return end - len(inside.lstrip()), start + len(inside.rstrip())

    def spliced(self, start: int, end: int, text: str) -> "Dictionary":
        if "\r\n" in self.text[:1000]:
            text = re.sub(r"\r?\n", "\r\n", text)
        return replace(self, text=self.text[:start] + text + self.text[end:])

    def with_patch(self, patch: str, lines: list[str]) -> "Dictionary":
        """Set a patch's entry in boundaryField. Comments in the old entry move to the new one."""
        field = self
        if "boundaryField" not in self.entries():
            # It comes from an #include, with which OpenFOAM merges this one.
            field = self.spliced(len(self.text), len(self.text), "\nboundaryField\n{\n}\n")
        start, end = field.span("boundaryField", patch)
        body = "".join(
            f"        {line}\n" for line in [*comments_in(field.text[start:end]), *lines]
        )
        lead = "\n\n    " if start == end else ""
        return field.spliced(start, end, f"{lead}{patch}\n    {{\n{body}    }}")
