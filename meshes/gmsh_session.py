"""One safe way into gmsh, which keeps its state in globals and meddles with the process's signals."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..problems.core.errors import MachineError, SolverError
from ..problems.core.machine import GMSH_ADVICE

_LOCK = threading.Lock()  # two threads meshing at once crash the process


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """The gmsh module with an empty model: silent, repeatable, and this thread's alone until the block ends.

    Raises MachineError if gmsh cannot be loaded, and SolverError if it fails inside the block.
    """
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise MachineError(f"gmsh cannot be loaded ({error}). {GMSH_ADVICE}") from None
    with _LOCK:
        if gmsh.isInitialized():
            raise MachineError("gmsh is already in use in this process. Call gmsh.finalize() first.")
        with _keeping_sigpipe():
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.option.setNumber("General.NumThreads", 1)
            yield gmsh
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises nothing more specific
                raise
            raise SolverError(f"gmsh could not mesh the geometry: {error}") from error
        finally:
            gmsh.finalize()


@contextmanager
def _keeping_sigpipe() -> Iterator[None]:
    """Starting gmsh resets SIGPIPE, after which a closed pipe or socket would kill the process."""
    if not hasattr(signal, "SIGPIPE"):
        yield
        return
    handler = signal.getsignal(signal.SIGPIPE)
    try:
        yield
    finally:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGPIPE, signal.SIG_IGN if handler is None else handler)
        elif handler != signal.SIG_DFL:
            # Python sets signals from the main thread only, and notebooks mesh in others.
            import ctypes

            ctypes.CDLL(None).signal(int(signal.SIGPIPE), ctypes.c_void_p(int(signal.SIG_IGN)))
