"""Noticing the files that a plug-in reads, as its results depend on them."""

from __future__ import annotations

import os
import stat
import sys
from functools import lru_cache
from typing import Any

from ._own import is_installed, user_is_calling


class Reads:
    """The files that the user's code has opened for reading, or has tried to."""

    def __init__(self) -> None:
        self.unreported: list[str] = []
        self._folder = os.getcwd()
        self._stamps: dict[str, tuple[int, ...]] = {}  # of each file, when it was last noted
        self._loaded: set[str] = set()
        self._written: set[str] = set()
        sys.addaudithook(self._audit)

    def set_loaded(self, files: set[str]) -> None:
        """Name the files that the greeting lists. They are reported again only if they change."""
        self._loaded = files

    def end_run(self) -> None:
        self._stamps = {file: stamp for file, stamp in self._stamps.items() if file in self._loaded}
        self._written.clear()

    def note(self, path: str) -> None:
        folder = os.getcwd()
        file = _resolve(folder, path)
        if file in self._written or file.startswith(("/proc/", "/sys/")) or is_installed(file):
            return
        stamp = _stamp(path)
        if stamp is None or self._stamps.get(file) == stamp:
            return
        self._stamps[file] = stamp
        # A relative path stays so, since another machine has the file in another folder.
        as_opened = file not in self._loaded and folder == self._folder
        self.unreported.append(path if as_opened else file)

    def _audit(self, event: str, args: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(args[0], int):
            return
        path, mode, flags = os.fsdecode(args[0]), args[1], args[2]
        if flags & (os.O_TRUNC | os.O_EXCL):
            self._written.add(_resolve(os.getcwd(), path))
        elif mode and not flags & os.O_WRONLY and user_is_calling():  # os.open, for folders, has no mode
            self.note(path)


@lru_cache(maxsize=1024)
def _resolve(folder: str, path: str) -> str:
    return os.path.realpath(os.path.join(folder, path))


def _stamp(file: str) -> tuple[int, ...] | None:
    """What changes with the contents: empty if there is no file, and None for a folder or a device."""
    try:
        status = os.stat(file)
    except OSError:
        return ()
    if not stat.S_ISREG(status.st_mode):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
