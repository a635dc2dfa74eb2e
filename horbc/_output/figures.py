"""Making and saving matplotlib figures without a screen."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from horbc_core.errors import InputError
from horbc_core.files import StrPath, check_writable, write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "pdf", "svg")


def new_figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def check_figure_path(path: StrPath, *, force: bool) -> str:
    """Refuse, before any computation, a picture that could not be saved. Returns its format."""
    check_writable(path, force=force)
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"a picture's name must end in .png, .pdf or .svg, not {str(path)!r}")
    return kind


def figure_bytes(figure: "Figure", kind: str = "png", title: str | None = None) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=130, metadata={"Title": title} if title else None)
    return buffer.getvalue()


def save_figure(
    figure: "Figure", path: StrPath, *, force: bool = False, title: str | None = None
) -> None:
    write_file(path, figure_bytes(figure, check_figure_path(path, force=force), title), force=force)


def has_title(path: StrPath, title: str) -> bool:
    """Whether this is a picture that `save_figure` gave this ASCII title in its metadata."""
    return Path(path).is_file() and title.encode() in Path(path).read_bytes()
