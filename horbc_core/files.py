"""Writing files whole or not at all, and never over somebody's work unasked."""

import os
import signal
import threading
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from horbc_core.errors import InputError

StrPath = str | os.PathLike[str]


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and requests to terminate until a short block ends, then deliver them."""
    caught: list[int] = []

    def deliver() -> None:
        for number in caught:
            signal.raise_signal(number)

    with ExitStack() as stack:
        stack.callback(deliver)
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGINT", "SIGTERM", "SIGHUP"):
                number = getattr(signal, name, None)
                # A handler that was set outside Python could not be put back.
                if number and signal.getsignal(number) is not None:
                    handler = signal.signal(number, lambda each, _: caught.append(each))
                    stack.callback(signal.signal, number, handler)
        yield


def _is_stream(path: Path) -> bool:
    """A pipe or device. /dev/stdout is one even when it leads to a file, which is not ours."""
    if os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/")):
        return True
    return path.exists() and not path.is_file()


def check_writable(path: StrPath, *, force: bool) -> None:
    """Refuse a path that `write_file` would refuse, before any long computation."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{target} is a folder; give a file name")
    if target.exists() and not (force or _is_stream(target)):
        raise InputError(f"{target} exists; choose another name, or replace it with --force")


def write_file(path: StrPath, content: str | bytes, *, force: bool = False) -> None:
    """Write a file atomically. An existing file is replaced only with `force`."""
    check_writable(path, force=force)
    target = Path(path).resolve()
    data = content.encode(errors="replace") if isinstance(content, str) else content
    draft = target.with_name(f".horbc-{uuid.uuid4().hex}")
    try:
        if _is_stream(Path(path)):
            with open(path, "ab") as stream:
                stream.write(data)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        with uninterrupted():
            try:
                draft.write_bytes(data)
                if target.exists():
                    draft.chmod(target.stat().st_mode)
                draft.replace(target)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
