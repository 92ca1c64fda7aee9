"""The problems and added methods that are known, and the plug-ins that register them. Ours register the same way.

Anything may be registered as the object itself or as "module:name", which is imported only when it is needed.
"""

import pkgutil
import re
import sys
import threading
import tomllib
import traceback
import types
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from .errors import InputError, PluginWarning, suggestion

ENTRY_POINT_GROUP = "tunnelcheck.plugins"


@dataclass(frozen=True, eq=False, kw_only=True)
class Family:
    """One problem, as it was registered."""

    name: str
    summary: str
    problem: Any
    definition: Any
    examples: Mapping[str, Path]
    random_case: Any


@dataclass(frozen=True, eq=False, kw_only=True)
class AddedMethod:
    """A method that was registered apart from its problem's definition."""

    problem: str
    method: Any
    against: str
    kind: Literal["verification", "approximation"]
    shares: tuple[str, ...]


_registered: list[Family | AddedMethod] = []
_built_in: list[str] = []
_files: list[Path] = []
_broken: dict[str, str] = {}
_started = threading.Event()
_lock = threading.RLock()  # a notebook's cells run in threads, and a plug-in reads the registry while it loads


def register_problem(
    name: str,
    *,
    problem: Any,
    definition: Any,
    summary: str = "",
    examples: str | PathLike[str] | None = None,
    random_case: Any = None,
) -> None:
    """Add a problem. Its cases then work in every command and function.

    Parameters
    ----------
    name
        What its cases give as `problem`: lower-case letters, digits and hyphens.
    problem, definition
        Its subclass of `Problem`, and its `Definition`.
    summary
        One line for the command line's help.
    examples
        A folder of TOML cases. Each of this problem becomes an example, named after its file.
    random_case
        A function from `Draws` to the keys of a case, for property tests. Keys that are refused are drawn again.
    """
    check_name(name, "problem")
    with _lock:
        # A module that is imported before anything else registers here, and ours must still come first.
        known = {family.name: family for family in families()}
        if name in known:
            raise InputError(f"a problem named {name} is already registered")
        cases = _examples_in(Path(examples), name) if examples is not None else {}
        if taken := [example for family in known.values() for example in family.examples if example in cases]:
            raise InputError(f"an example named {taken[0]} is already registered")
        _registered.append(
            Family(
                name=name,
                summary=summary,
                problem=problem,
                definition=definition,
                examples=cases,
                random_case=random_case,
            )
        )


def register_method(
    problem: str,
    method: Any,
    *,
    against: str = "fe",
    kind: Literal["verification", "approximation"] = "approximation",
    shares: tuple[str, ...] = (),
) -> None:
    """Add a `Method` to a problem, paired with the reference `against`.

    A verification must agree with its reference; an approximation's gap is a finding. `shares` says in words
    what both take as given.
    """
    if kind not in ("verification", "approximation"):
        raise InputError(f"a method is judged as a verification or an approximation, not as {kind}")
    with _lock:
        family(problem)
        _registered.append(AddedMethod(problem=problem, method=method, against=against, kind=kind, shares=shares))


def families() -> list[Family]:
    """Every problem: ours, then those of plug-ins."""
    _load_installed()
    return [entry for entry in _registered if isinstance(entry, Family)]


def family(name: str) -> Family:
    known = {family.name: family for family in families()}
    if name not in known:
        broken = "".join(f" {message}" for message in _broken.values())
        raise InputError(
            f'problem = "{name}" is unknown. {suggestion(name, known)}. '
            f"A plug-in's problem needs its package installed, or --plugin FILE.py.{broken}"
        )
    return known[name]


def problem_names() -> list[str]:
    return [family.name for family in families()]


def problem_class(name: str) -> Any:
    return resolve(family(name).problem)


def added_methods(problem: str) -> list[AddedMethod]:
    _load_installed()
    return [entry for entry in _registered if isinstance(entry, AddedMethod) and entry.problem == problem]


def resolve(reference: Any) -> Any:
    return pkgutil.resolve_name(reference) if isinstance(reference, str) else reference


def package_folder(package: str) -> Path:
    return Path(import_module(package).__path__[0])


def check_name(name: str, of: str) -> None:
    """Names go into file names, options and stored results."""
    if not isinstance(name, str) or not re.fullmatch(r"[a-z0-9][a-z0-9-]*", name):
        raise InputError(f"a {of}'s name takes lower-case letters, digits and hyphens, unlike {name!r}")


def add_built_in(reference: str) -> None:
    _built_in.append(reference)


def load_plugin(path: str | PathLike[str]) -> None:
    """Run a Python file that registers problems or methods. A file that is already loaded is not run again."""
    file = Path(path).resolve()
    with _lock:
        _load_installed()
        if file in _files:
            return
        if not file.is_file():
            raise InputError(f"--plugin {path}: no such file")
        before = len(_registered)
        if fault := _try_loading(lambda: _run_file(file), file):
            raise InputError(f"The plug-in {path} is broken: {fault}")
        if len(_registered) == before:
            raise InputError(f"The plug-in {path} registers nothing. It must call register_problem or register_method")
        _files.append(file)


def plugin_files() -> tuple[Path, ...]:
    """The files that were loaded, for a worker process to load too."""
    return tuple(_files)


def broken_plugins() -> list[str]:
    _load_installed()
    return list(_broken.values())


def _load_installed() -> None:
    with _lock:
        if _started.is_set():
            return
        _started.set()
        from importlib.metadata import entry_points

        for reference in _built_in:
            resolve(reference)()
        for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: entry.name):
            if fault := _try_loading(lambda entry=entry: _call_if_function(entry.load())):
                _broken[entry.name] = f"The plug-in {entry.name} ({entry.value}) is broken, and is left out: {fault}"
    for message in _broken.values():
        warnings.warn(message, PluginWarning, stacklevel=2)


def _call_if_function(loaded: object) -> None:
    """An entry point names a module that registers when it is imported, or a function that does."""
    if callable(loaded):
        loaded()


def _try_loading(load: Callable[[], None], file: Path | None = None) -> str | None:
    """The fault, if there is one. What a broken plug-in registered before it broke is taken back."""
    before = len(_registered)
    try:
        load()
    except (Exception, SystemExit) as error:
        del _registered[before:]
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)]
        return f"{f'line {lines[-1]}: ' if lines else ''}{type(error).__name__}: {error}"
    return None


def _run_file(file: Path) -> None:
    # Named after the whole path, so that every process gives the file's classes the same module.
    module = types.ModuleType("tunnelcheck_plugin_" + re.sub(r"\W", "_", str(file)))
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    sys.path.insert(0, str(file.parent))  # as a script, it may import the files beside it
    try:
        exec(compile(file.read_bytes(), file, "exec"), vars(module))
    finally:
        sys.path.remove(str(file.parent))


def _examples_in(folder: Path, problem: str) -> dict[str, Path]:
    if not folder.is_dir():
        raise InputError(f"examples = {folder}: no such folder")
    paths = sorted(folder.glob("*.toml"))
    return {path.stem: path for path in paths if tomllib.loads(path.read_text("utf-8")).get("problem") == problem}
