"""Telling the user's own files and calls from those of installed libraries."""

from __future__ import annotations

import os
import site
import sys
import sysconfig
from functools import cache
from pathlib import Path
from types import FrameType

MODULE = "admmsim_plugin"  # the name under which the plug-in's file runs

_LIBRARIES = {
    Path(folder).resolve()
    for folder in (
        sysconfig.get_path("stdlib"),
        sysconfig.get_path("platstdlib"),
        site.getusersitepackages(),
        *site.getsitepackages(),
        os.path.dirname(__file__),
    )
}

# What these modules read or draw is no part of a method, and most of it happens once in
# a process: importing a library, quoting a line for a warning, naming a temporary file.
_HOUSEKEEPING = {"importlib._bootstrap", "_frozen_importlib", "linecache", "tempfile"}


@cache
def is_installed(file: str) -> bool:
    path = Path(os.path.realpath(file))
    # A cluster's environment modules put such folders on $PYTHONPATH.
    return bool(_LIBRARIES & set(path.parents) or {"site-packages", "dist-packages"} & set(path.parts))


def user_is_calling() -> bool:
    """Whether the current call is on behalf of the user's code, and no housekeeping."""
    frame: FrameType | None = sys._getframe(1)
    while frame is not None:
        name, file = frame.f_globals.get("__name__"), frame.f_globals.get("__file__")
        if name in _HOUSEKEEPING or name == "__main__":  # which is ours
            return False
        if name == MODULE or isinstance(file, str) and not is_installed(file):
            return True
        frame = frame.f_back
    return True  # a thread that the user has started
