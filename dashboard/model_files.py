"""A user's model file and the files beside it that it imports, as they were when read."""

from __future__ import annotations

import ast
import builtins
import hashlib
import importlib
import inspect
import linecache
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.metadata import packages_distributions
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from corrcore.models import Model


@dataclass(frozen=True)
class ModelFile:
    """The source of a model file and of its helpers.

    It travels to each worker, which therefore never reads the disk's later versions.
    """

    path: Path
    sources: tuple[tuple[Path, bytes], ...] = field(repr=False)
    beside: frozenset[str]  # the names that it imports from its own folder

    @classmethod
    def read(cls, path: Path) -> ModelFile:
        """Return a file as it is now, with what it imports from its folder. Nothing is run."""
        if not path.is_file():
            raise ValueError("there is no such model file")
        if path.suffix != ".py":
            raise ValueError("a model file's name must end in .py, or for a level scheme in .toml")
        path = path.resolve()
        sources, beside, unread = dict[Path, bytes](), set[str](), [path]
        while unread:
            if (file := unread.pop()) not in sources:
                try:
                    sources[file] = file.read_bytes()
                except OSError as error:
                    raise ValueError(f"{file.name} can't be read: {error.strerror}") from None
                for name in _imported_by(sources[file]):
                    if found := _files_of(name, path.parent):
                        beside.add(name)
                        unread += found
        return cls(path, tuple(sources.items()), frozenset(beside))

    def models(self) -> list[type[Model]]:
        """Return the models that the file defines, after running it if this process has not."""
        if self.package not in sys.modules:
            sys.meta_path.insert(0, _Importer(self))
        module = importlib.import_module(self.module_name(self.path))
        models = [
            model
            for model in dict.fromkeys(filter(inspect.isclass, vars(module).values()))
            if issubclass(model, Model) and model.__module__ == module.__name__
            if not inspect.isabstract(model)
        ]
        if not models:
            raise ValueError("it must define a subclass of corrcore.models.Model with `build`")
        return models

    @cached_property
    def package(self) -> str:
        """The name of the package that holds its modules, which is the same in every process.

        It is a digest of the sources, so two models' helpers, or two versions of one, can't meet.
        """
        content = repr([(str(path), source) for path, source in self.sources])
        return f"_corrcore_model_{hashlib.sha256(content.encode()).hexdigest()[:12]}"

    def module_name(self, file: Path) -> str:
        parts = file.relative_to(self.path.parent).with_suffix("").parts
        name = ".".join([self.package, *(part.replace(".", "_") for part in parts)])
        return name.removesuffix(".__init__")


class _Importer(MetaPathFinder, Loader):
    """Imports the modules of one `ModelFile` from the sources that it holds."""

    def __init__(self, file: ModelFile) -> None:
        self._package, self._beside = file.package, file.beside
        self._sources = {file.module_name(path): (path, text) for path, text in file.sources}
        self._folders = {
            name.rsplit(".", n)[0] for name in self._sources for n in range(1, name.count(".") + 1)
        }

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self._sources and name not in self._folders:
            return None
        is_init = name in self._sources and self._sources[name][0].stem == "__init__"
        return ModuleSpec(name, self, is_package=is_init or name in self._folders)

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in self._sources:
            path, source = self._sources[module.__name__]
            code = compile(source, path, "exec", dont_inherit=True)
            lines = decode_source(source).splitlines(keepends=True)
            linecache.cache[str(path)] = len(source), None, lines, str(path)  # for tracebacks
            own = vars(builtins) | {"__import__": self._import}
            vars(module).update(__file__=str(path), __builtins__=own)
            exec(code, vars(module))

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        top = name.partition(".")[0]
        if level or top not in self._beside:
            return __import__(name, globals, locals, fromlist, level)
        module = __import__(f"{self._package}.{name}", globals, locals, fromlist)
        return module if fromlist else sys.modules[f"{self._package}.{top}"]


def _imported_by(source: bytes) -> Iterator[str]:
    """Yield the top-level names that a source imports, those inside its functions included."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # running it will name the line
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module:
            yield node.module.partition(".")[0]
        elif isinstance(node, ast.Import | ast.ImportFrom):
            yield from (alias.name.partition(".")[0] for alias in node.names)


def _files_of(name: str, folder: Path) -> list[Path]:
    """Return the files of a folder's module or package of this name, unless one is installed."""
    module, package = folder / f"{name}.py", folder / name
    if not (module.is_file() or package.is_dir()) or name in _installed_names():
        return []
    if module.is_file() and not (package / "__init__.py").is_file():
        return [module]
    return sorted(package.rglob("[!.]*.py"))


@cache
def _installed_names() -> frozenset[str]:
    return frozenset({"corrcore", "dashboard", *sys.stdlib_module_names, *packages_distributions()})
