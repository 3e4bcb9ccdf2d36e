"""Finding the program, running it, and passing on what it says."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_MARK = "\x1e"  # begins each of the program's own lines, among those that a plug-in prints
_EXIT_BAD_INPUT = 2
_HOW_TO_GET = (
    "build it with `go install ./cmd/admmsim` in a clone, at the commit that this package was installed "
    "from; then put Go's bin folder on the PATH, or name the file in $ADMMSIM"
)


class Error(RuntimeError):
    """The program has failed. The message is its own."""


class InputError(Error, ValueError):
    """The program has refused what it was given."""


class Note(UserWarning):
    """What the program says besides its result, such as what it has done to an input."""


@cache
def _version() -> str:
    """A digest of this package. The program has a copy of it for plug-ins, and so knows its own."""
    files = sorted(Path(__file__).parent.glob("*.py"), key=lambda file: file.name)
    return hashlib.sha256(b"".join(file.read_bytes() for file in files).replace(b"\r", b"")).hexdigest()[:12]


def _find() -> str:
    named = os.environ.get("ADMMSIM")
    program = shutil.which(named or "admmsim")
    if program is None:
        lack = f"$ADMMSIM is {named}, which is no program" if named else "admmsim is not on the PATH"
        raise Error(f"this package drives the program admmsim, and {lack}; {_HOW_TO_GET}")
    return program


class _Listener:
    """Sorts the program's standard error."""

    def __init__(self) -> None:
        self.greeted = False
        self.notes: list[str] = []
        self.failure = ""
        self._shows_progress = "ipykernel" in sys.modules or sys.stderr.isatty()
        self._bar_width = 0

    def listen(self, lines: Iterable[str]) -> None:
        for line in lines:
            printed, _, said = line.partition(_MARK)
            kind, _, text = said.rstrip("\n").partition(": ")
            if self.failure:
                self.failure += "\n" + line.rstrip("\n")
            elif printed and self.greeted:
                self.show_bar("")
                sys.stderr.write(printed)
            if kind == "version":
                self.greeted = text == _version()
            elif kind == "note":
                self.notes.append(text)
            elif kind == "progress":
                self.show_bar(text)
            elif kind == "admmsim":
                self.failure = text

    def show_bar(self, text: str) -> None:
        if self._shows_progress and (text or self._bar_width):
            sys.stderr.write("\r" + text.ljust(self._bar_width) + ("" if text else "\r"))
            sys.stderr.flush()
            self._bar_width = len(text)


def execute(arguments: list[str], environment: dict[str, str]) -> bytes:
    """Run the program, and return its output. It stops as for Ctrl-C once its input is closed."""
    program, listener = _find(), _Listener()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            [program, f"--from-python={_version()}", *arguments],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.PIPE,
            env={**os.environ, **environment},
            encoding="utf-8",
            errors="replace",
            start_new_session=True,  # or Ctrl-C would reach it twice, which ends it at once
        )
        assert process.stdin and process.stderr
        try:
            try:
                listener.listen(process.stderr)
            finally:
                process.stdin.close()
                listener.listen(process.stderr)
                process.wait()
        finally:
            process.kill()  # it is still there only after a second interrupt
            process.wait()
            process.stderr.close()
            listener.show_bar("")
            for note in listener.notes:
                warnings.warn(note, Note, stacklevel=4)
        if not listener.greeted:
            raise Error(f"{program} is of another version than this package; {_HOW_TO_GET}")
        if process.returncode != 0:
            kind = InputError if process.returncode == _EXIT_BAD_INPUT else Error
            raise kind(listener.failure or f"{program} ended with the code {process.returncode}")
        output.seek(0)
        return output.read()
