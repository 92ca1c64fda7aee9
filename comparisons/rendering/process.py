"""Rendering in a process of its own.

Without OpenGL, VTK ends its process with a segmentation fault, and nothing tells beforehand whether it will.
A child process takes that risk and VTK's memory, and works while its parent draws the charts.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

import numpy as np

from .plotter import Pixels, render
from .surfaces import Surface, View

_MOST_SECONDS = 300  # a graphics driver can hang
_MARK = b"\0pictures\0"


@contextmanager
def rendering(views: Sequence[View]) -> Iterator[Callable[[], list[Pixels] | None]]:
    """Start to render. The function given waits for the pictures, and returns None if they could not be made."""
    if not views:
        yield list
        return
    try:
        # -P keeps the working folder off the path, where a user's own random.py would stand in for Python's.
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONFAULTHANDLER": ""},
        )
    except OSError:
        yield lambda: None
        return
    with child, ThreadPoolExecutor(1) as waiter:
        try:
            yield waiter.submit(_exchange, child, views).result
        finally:
            child.kill()


@cache
def can_render() -> bool:
    """Whether PyVista can draw off-screen here. The first call takes a second or two."""
    corners = np.array([[0, 0, 0], [50, 0, 0], [0, 1, 0]], dtype=float)
    triangle = Surface(corners, np.array([[0, 1, 2]]), np.empty((0, 2), dtype=int), None, "#808080", 1.0, "")
    view = View((triangle,), False, np.array([[0, 0, 0], [50, 1, 0]], dtype=float), np.eye(3), np.empty(0), ())
    with rendering([view]) as pictures:
        return pictures() is not None


def _exchange(child: "subprocess.Popen[bytes]", views: Sequence[View]) -> list[Pixels] | None:
    try:
        output, _ = child.communicate(pickle.dumps(list(views)), timeout=_MOST_SECONDS)
        # Something that the interpreter loads at its start may have printed before the pictures.
        pictures = pickle.loads(output.partition(_MARK)[2]) if child.returncode == 0 else None
    except (subprocess.TimeoutExpired, OSError, EOFError, pickle.UnpicklingError):
        return None
    # A broken driver can also give black pictures and no error.
    if not pictures or not all(picture.any() for picture in pictures):
        return None
    return [picture.view(np.uint8) for picture in pictures]  # matplotlib 3.9.0 does not know an unpickled dtype


def _serve() -> None:
    views = pickle.load(sys.stdin.buffer)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a crash leaves no core file in the user's folder
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # VTK prints its complaints
        pictures = render(views)
        output.write(_MARK)
        pickle.dump(pictures, output)
    os._exit(0)  # some drivers crash as they unload


if __name__ == "__main__":
    _serve()
