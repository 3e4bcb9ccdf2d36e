"""The program's commands, as functions."""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any, Union

from ._arguments import Arguments
from ._method import Method
from ._own import MODULE
from ._parameters import Declaration, declared
from ._program import Error, InputError, execute
from ._results import Result, Study
from ._ship import HEADING, name_line, saved_names, write_plugin

File = Union[str, "os.PathLike[str]"]


def run(file: File | None = None, /, **flags: Any) -> Result:
    """Run one experiment. The keywords are the flags of admmsim run, and win over the file's settings.

    A flag's - is written _, and a list repeats the flag. graph may be a networkx graph, and data a DataFrame.
    """
    with tempfile.TemporaryDirectory(prefix="admmsim-") as scratch:
        trace = Path(scratch, "trace.csv")
        output = _command(
            "run", file, {**flags, "json": True, "trace": trace}, Path(flags.get("out") or scratch)
        )
        return Result(json.loads(output), trace.read_bytes())


def sweep(file: File | None = None, /, *, out: File | None = None, **flags: Any) -> Study:
    """Run a grid of experiments. The keywords are as for run, and vary maps each setting to its values.

    The runs are saved in out as they end, so the same call carries on after an interrupt.
    Without out, an interrupt leaves them in a temporary folder, which a warning names.
    """
    folder = Path(out or tempfile.mkdtemp(prefix="admmsim-"))
    keep = bool(out)
    try:
        _command("sweep", file, {**flags, "out": folder}, folder)
        return Study(folder)
    except KeyboardInterrupt:
        keep = True
        raise
    finally:
        if not keep:
            shutil.rmtree(folder, ignore_errors=True)


def load(path: File, /) -> Any:
    """Read what out has saved: a sweep's folder as a Study, and a run's as a Result. Nothing is run."""
    folder = Path(path)
    if (folder / "runs.csv").is_file():
        return Study(folder)
    if (folder / "result.json").is_file():
        return Result(json.loads((folder / "result.json").read_bytes()), (folder / "trace.csv").read_bytes())
    raise InputError(f"{folder} has no runs.csv and no result.json; name the folder that was given as out")


def save_plugin(path: File, /) -> None:
    """Write all that has been declared to a file for --plugin, as tune, stress and workers need."""
    file = Path(path)
    if file.exists() and not file.read_bytes().startswith(HEADING.encode()):
        raise FileExistsError(f"{file} was not written by save_plugin, and is left as it is")
    file.write_bytes(write_plugin(_latest()).encode())


def _command(name: str, file: File | None, flags: dict[str, Any], folder: Path) -> bytes:
    if MODULE in sys.modules:
        raise Error(f'a plug-in cannot call admmsim.{name}; put that under if __name__ == "__main__":')
    arguments = Arguments(folder / "inputs")
    plugin = ""
    try:
        arguments.add_flags(flags)
        own = _needed(arguments.words, file)
        environment = {}
        if own:
            plugin = arguments.write("plugin", ".py", write_plugin(own))
            arguments.words.append(f"--plugin={plugin}")
        if own or "ADMMSIM_PYTHON" not in os.environ:
            search_path = os.pathsep.join(map(os.path.abspath, sys.path))
            environment = {"ADMMSIM_PYTHON": sys.executable, "PYTHONPATH": search_path}
        return execute([name, *arguments.words, *(["--", os.fspath(file)] if file else [])], environment)
    except (Error, ValueError, TypeError) as error:
        if isinstance(error, (ValueError, TypeError)):  # bad input, of which InputError is one
            arguments.remove_files()
        if isinstance(error, Error) and plugin:  # the user has never seen that file
            error.args = (re.sub(f"(--plugin )?{re.escape(plugin)}[:,] ", "", str(error)),)
        raise


def _latest() -> list[Declaration]:
    """A cell that runs again replaces what it has declared."""
    latest = {(d.catalogue, d.name): d for d in declared}
    return [latest[key] for key in sorted(latest)]


def _needed(words: list[str], file: File | None) -> list[Declaration]:
    """The measures, and what the command may choose, so that a study does not depend on the rest."""
    choosing = [word for word in words if word.startswith(("--algorithm=", "--problem=", "--vary="))]
    if file and os.path.isfile(file):
        choosing.append(Path(file).read_text(errors="replace"))
    names = set(re.findall(r"[\w.-]+", " ".join(choosing).lower()))
    names |= {
        d.traits.problem.partition(":")[0] for d in _latest() if isinstance(d, Method) and d.name in names
    }
    # Those that a plug-in of the command has already are left to it.
    plugins = {os.path.realpath(word.partition("=")[2]) for word in words if word.startswith("--plugin=")}
    saved = {line for plugin in plugins for line in saved_names(plugin)}
    return [
        d
        for d in _latest()
        if (d.catalogue == "measures" or d.name.lower() in names)
        and _file(d) not in plugins
        and name_line(d) not in saved
    ]


def _file(declaration: Declaration) -> str:
    return os.path.realpath(getattr(sys.modules.get(declaration.make.__module__), "__file__", None) or "")
