"""Time two programs on one job at one true error: each in its own process, with its best settings, turn about."""

import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

Settings = Mapping[str, Any]
_FINALISTS, _TURNS = 3, 21
_WARM_SECONDS = 0.025


@dataclass(frozen=True)
class Row:
    """A result. The ratio must be at most the target; without a target it is only reported."""

    name: str
    ratio: float
    target: float | None
    error: float | None = None
    peer_error: float | None = None
    aim: float | None = None
    note: str = ""

    @property
    def met(self) -> bool:
        return self.target is None or self.ratio <= self.target

    def __str__(self) -> str:
        line = f"{self.name}: {self.ratio:.3g}"
        for kind, limit in (("required", self.target), ("aim", self.aim)):
            if limit is not None:
                line += f", {kind} {limit:.3g} {'met' if self.ratio <= limit else 'MISSED'}"
        errors = "" if self.error is None else f"errors {self.error:.1e} and {self.peer_error:.1e}; "
        return f"{line}\n    {errors}{self.note}"


@dataclass(frozen=True)
class Side:
    """`function(*inputs, **settings)`, named as module.function so that only its own process loads its libraries."""

    function: str
    inputs: tuple = ()
    ladders: Sequence[Sequence[Settings]] = field(default_factory=lambda: [[{}]])  # each from coarse to fine


@dataclass(frozen=True)
class Entry:
    """A side with its chosen settings."""

    side: Side
    settings: Settings
    error: float

    def __str__(self) -> str:
        return ", ".join(
            f"{name} {value:g}" if isinstance(value, float) else f"{name} {value}"
            for name, value in self.settings.items()
        )


def fresh_process() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, get_context("spawn"))


def best_entry(side: Side, error_of: Callable[[Any], float], allowed: float) -> Entry:
    """The fastest of the coarsest settings on each ladder that reach the error."""
    with fresh_process() as process:

        def run(settings: Settings) -> tuple[float, Any]:
            return process.submit(_timed, side.function, side.inputs, settings).result()

        passed: list[tuple[float, Entry]] = []
        for ladder in side.ladders:
            for settings in ladder:
                seconds, result = run(settings)
                if (error := error_of(result)) <= allowed:
                    passed.append((min(seconds, run(settings)[0]), Entry(side, settings, error)))
                    break
        if not passed:
            raise RuntimeError(f"no settings of {side.function} reach an error of {allowed:g}")
        finalists = [entry for _, entry in sorted(passed, key=lambda each: each[0])[:_FINALISTS]]
        if len(finalists) == 1:
            return finalists[0]
        times = [[run(entry.settings)[0] for entry in finalists] for _ in range(5)]
        return finalists[int(np.argmin(np.median(times, axis=0)))]


def median_seconds(*entries: Entry, count: int = _TURNS) -> list[float]:
    """CPU time. Taking turns lets a busy machine slow all alike; the first turn loads the libraries and is dropped."""
    with ExitStack() as stack:
        processes = [stack.enter_context(fresh_process()) for _ in entries]

        def turn() -> list[float]:
            return [
                process.submit(_timed, entry.side.function, entry.side.inputs, entry.settings).result()[0]
                for process, entry in zip(processes, entries, strict=True)
            ]

        turn()
        turns = [turn() for _ in range(count)]
    return [statistics.median(times) for times in zip(*turns, strict=True)]


def megabytes_above_imports(entry: Entry) -> float:
    with fresh_process() as process:
        return process.submit(_growth, entry.side.function, entry.side.inputs, entry.settings).result()


def peak_megabytes() -> float:
    """Of this process. Linux's ru_maxrss would include the peak of the parent that started it."""
    if (status := Path("/proc/self/status")).exists() and "VmHWM:" in (text := status.read_text()):
        return int(text.split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def worst_error(result: np.ndarray, exact: np.ndarray, profiles: Iterable[slice] = (slice(None),)) -> float:
    """As in a verdict: the largest error in any column of any profile, over that column's peak there."""
    errors = [np.abs(result[rows] - exact[rows]).max(axis=0) / np.abs(exact[rows]).max(axis=0) for rows in profiles]
    return float(np.max(errors))


def _load(function: str) -> Callable[..., Any]:
    module, name = function.split(".")
    return getattr(import_module(module), name)


def _timed(function: str, inputs: tuple, settings: Settings) -> tuple[float, Any]:
    """A very short job is repeated and its last run counts: the first would measure waking up on cold caches."""
    call, first = _load(function), time.process_time()
    while True:
        start = time.process_time()
        result = call(*inputs, **settings)
        if (end := time.process_time()) - first > _WARM_SECONDS:
            return end - start, result


def _growth(function: str, inputs: tuple, settings: Settings) -> float:
    call, before = _load(function), peak_megabytes()
    call(*inputs, **settings)
    return peak_megabytes() - before
