"""Loading a plug-in afresh for each run, and finding the user's files that it is made of."""

from __future__ import annotations

import ast
import os
import sys
from collections.abc import Iterator
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from . import _random
from ._own import MODULE, is_installed
from ._parameters import declared
from ._reads import Reads


class Loader:
    """Runs the plug-in's file and the user's modules that it imports, as often as asked.

    Installed libraries stay loaded, and each of the user's files is compiled once, so
    loading again costs only what their top levels do.
    """

    def __init__(self, path: Path, reads: Reads) -> None:
        self._path, self._reads = path, reads
        self._compiled: dict[str, CodeType] = {}
        sys.path.insert(0, str(path.parent))
        sys.argv = [str(path)]
        self._folder, self._search_path, self._first_modules = os.getcwd(), list(sys.path), set(sys.modules)

        get_code = SourceFileLoader.get_code

        def get_code_once(loader: SourceFileLoader, name: str) -> CodeType | None:
            return get_code(loader, name) if is_installed(loader.path) else self._compile(loader.path)

        SourceFileLoader.get_code = get_code_once  # type: ignore[assignment, method-assign]

    def _compile(self, file: str) -> CodeType:
        if file not in self._compiled:
            self._reads.note(file)
            self._compiled[file] = compile(Path(file).read_bytes(), file, "exec", dont_inherit=True)
        return self._compiled[file]

    def load(self) -> None:
        module = sys.modules[MODULE] = ModuleType(MODULE)
        module.__file__ = str(self._path)
        _random.leave_agent()
        try:
            exec(self._compile(module.__file__), vars(module))
        except BaseException:
            self.unload()
            raise

    def unload(self) -> None:
        # A compiled extension cannot be loaded twice, so its package stays.
        files = self._own_modules()
        compiled = {
            name.partition(".")[0] for name in files if files[name].endswith(tuple(EXTENSION_SUFFIXES))
        }
        for name in files:
            if name.partition(".")[0] not in compiled:
                del sys.modules[name]
                # Or "from folder import name" would find it there, if the folder has no __init__.py.
                package, _, last = name.rpartition(".")
                getattr(sys.modules.get(package), "__dict__", {}).pop(last, None)
        declared.clear()
        os.chdir(self._folder)
        sys.path[:] = self._search_path

    def modules(self) -> list[ModuleType]:
        return [sys.modules[name] for name in self._own_modules()]

    def _own_modules(self) -> dict[str, str]:
        """The file of each, by its name."""
        added = {name: sys.modules[name] for name in sys.modules.keys() - self._first_modules}
        files = {name: vars(m).get("__file__") for name, m in added.items() if isinstance(m, ModuleType)}
        return {
            name: file
            for name, file in files.items()
            if isinstance(file, str)
            and (name == MODULE or not is_installed(file))
            and name.partition(".")[0] not in self._first_modules
        }

    def take_files(self) -> list[str]:
        """The other files that decide what the plug-in does, as far as loading it shows."""
        read = self._reads.unreported
        files = [Path(self._folder, file) for file in (*read, *self._own_modules().values())]
        own = {file.resolve() for file in files if _is_own(file)} | {self._path}
        _add_later_imports(own)
        self._reads.set_loaded(set(map(str, own)))
        read[:] = [file for file in read if not os.path.exists(file)]  # those are for the first run to report
        # By name first, so that the order does not depend on where the folders lie.
        return [str(file) for file in sorted(own - {self._path}, key=lambda file: (file.name, file))]


def _is_own(file: Path) -> bool:
    return file.is_file() and not is_installed(str(file))


def _add_later_imports(own: set[Path]) -> None:
    """Add the modules that functions will import when they are called."""
    unread = list(own)
    while unread:
        source = unread.pop()
        for file in _imports_of(source) if source.suffix == ".py" else ():
            if _is_own(file) and file.resolve() not in own:
                own.add(file.resolve())
                unread.append(file.resolve())


def _imports_of(source: Path) -> Iterator[Path]:
    try:
        tree = ast.parse(source.read_bytes())
    except SyntaxError:
        return  # importing it will say so
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from _find(alias.name, sys.path)
        elif isinstance(node, ast.ImportFrom):
            folders = [str(source.parents[node.level - 1])] if node.level else sys.path
            for alias in node.names:
                yield from _find(f"{node.module or ''}.{alias.name}".strip("."), folders)


def _find(name: str, folders: list[str]) -> Iterator[Path]:
    """The files of a dotted name and of the packages above it, without importing any."""
    first, _, rest = name.partition(".")
    spec = PathFinder.find_spec(first, folders)
    if spec is not None and spec.origin:
        yield Path(spec.origin)
    if spec is not None and rest:
        inside = [os.path.join(folder, first) for folder in folders]
        yield from _find(rest, inside)
