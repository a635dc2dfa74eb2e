"""Replacing some of a folder's files, all of them or none, while the folder stays where it is.

The new files wait in WORKSPACE/draft. The old ones move to WORKSPACE/old, `draft` is renamed
`ready`, and only then do the new ones move in. So old and new never stand side by side, and
wherever this stops, `settle` can go back (before the renaming) or on (after it).

Run as a script, this file is the watcher that does so if horbc is killed. It imports no horbc.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

WORKSPACE = ".horbc-unfinished"


def write_tree(root: Path, contents: Mapping[str, bytes]) -> None:
    """Files that start with #! become executable."""
    root.mkdir(parents=True)
    for name, data in contents.items():
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        if data.startswith(b"#!"):
            path.chmod(path.stat().st_mode | 0o111)


@contextmanager
def locked(folder: Path) -> Iterator[tuple[int, ...]]:
    """Wait for other exports into `folder`, where it can be locked. Gives the lock's descriptor."""
    with ExitStack() as stack:
        held: tuple[int, ...] = ()
        with suppress(ImportError, OSError):
            import fcntl

            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            held = (descriptor,)
        yield held


def swap(
    folder: Path, contents: Mapping[str, bytes], removed: Collection[str], lock: tuple[int, ...]
) -> None:
    """Write `contents` and remove the files `removed`. An error leaves the folder as it was."""
    draft, ready, old = (folder / WORKSPACE / name for name in ("draft", "ready", "old"))
    parents = {folder / parent for name in contents for parent in Path(name).parents}
    new_folders = sorted((path for path in parents if not path.exists()), reverse=True)
    with _watched(folder, lock):
        try:
            write_tree(draft, contents)
            for name in (*contents, *removed):
                if os.path.lexists(folder / name):
                    _move(folder / name, old / name)
            draft.rename(ready)
            for name in contents:
                _move(ready / name, folder / name)
        except BaseException:
            if ready.exists():
                for name in contents:
                    if not (ready / name).exists():
                        _move(folder / name, ready / name)
                ready.rename(draft)
            for path in new_folders:
                with suppress(OSError):
                    path.rmdir()
            raise
        finally:
            settle(folder)


def settle(folder: Path) -> None:
    """Finish or undo a swap that stopped, if there is one. This too may stop at any point."""
    workspace = folder / WORKSPACE
    if not workspace.exists():
        return
    ready, old = workspace / "ready", workspace / "old"
    source = ready if ready.exists() else old
    for parent, _, names in os.walk(source):
        for path in (Path(parent, name) for name in names):
            _move(path, folder / path.relative_to(source))
    # First, since old files with no `ready` beside them would be put back.
    if old.exists():
        shutil.rmtree(old)
    shutil.rmtree(workspace)


def _move(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    source.replace(destination)


@contextmanager
def _watched(folder: Path, lock: tuple[int, ...]) -> Iterator[None]:
    """The watcher shares the lock, and acts when its input closes: at the end, or at our death."""
    with ExitStack() as stack:
        with suppress(OSError):  # without it, the next export settles the folder
            watcher = subprocess.Popen(
                [sys.executable, "-I", "-S", __file__, folder],
                stdin=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                pass_fds=lock,
                start_new_session=True,
            )
            stack.enter_context(watcher)
        yield


if __name__ == "__main__":
    sys.stdin.read()
    settle(Path(sys.argv[1]))
