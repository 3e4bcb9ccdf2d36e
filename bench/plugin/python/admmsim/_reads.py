"""Noticing the files that a plug-in reads, as its results depend on them."""

from __future__ import annotations

import os
import sys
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
        file = os.path.realpath(path)
        is_special = file.startswith(("/proc/", "/sys/")) or os.path.exists(file) and not os.path.isfile(file)
        if is_special or file in self._written or is_installed(file):
            return
        stamp = _stamp(file)
        if self._stamps.get(file) == stamp:
            return
        self._stamps[file] = stamp
        # A relative path stays so, since another machine has the file in another folder.
        as_opened = file not in self._loaded and os.getcwd() == self._folder
        self.unreported.append(path if as_opened else file)

    def _audit(self, event: str, args: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(args[0], int):
            return
        path, mode, flags = os.fsdecode(args[0]), args[1], args[2]
        if flags & (os.O_TRUNC | os.O_EXCL):
            self._written.add(os.path.realpath(path))
        elif mode and not flags & os.O_WRONLY and user_is_calling():  # os.open, for folders, has no mode
            self.note(path)


def _stamp(file: str) -> tuple[int, ...]:
    try:
        status = os.stat(file)
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
