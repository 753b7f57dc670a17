"""A private folder for converted copies of files, which may hold confidential surveys.

A process holds a lock on its folder for as long as it lives. So the folder of one that was killed
can be told from those of other jobs, and removed.
"""

import shutil
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import IO
from uuid import uuid4

PREFIX = "popsmith-copies-"
_LOCK = "lock"


def new_file(suffix: str) -> Path:
    return Path(_folder()[0].name) / f"{uuid4().hex}{suffix}"


def discard_files() -> None:
    """At the end of a dbt command, since its process may live on."""
    if _folder.cache_info().currsize:
        folder, lock = _folder()
        _folder.cache_clear()
        lock.close()
        folder.cleanup()


def remove_abandoned_folders() -> None:
    for folder in Path(tempfile.gettempdir()).glob(f"{PREFIX}*"):
        # It is in use, or another user's, or already gone.
        with suppress(OSError), (folder / _LOCK).open("r+b") as lock:
            _acquire(lock)
            if sys.platform == "win32":  # where an open file cannot be deleted
                lock.close()
            shutil.rmtree(folder)


@cache
def _folder() -> tuple["tempfile.TemporaryDirectory[str]", IO[bytes]]:
    while True:
        folder = tempfile.TemporaryDirectory(prefix=PREFIX, ignore_cleanup_errors=True)
        lock = (Path(folder.name) / _LOCK).open("wb")
        # Another job may take the folder for abandoned in the moment before it is locked.
        with suppress(BlockingIOError, PermissionError):
            _acquire(lock)
            if Path(lock.name).exists():
                return folder, lock
        lock.close()


def _acquire(lock: IO[bytes]) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
