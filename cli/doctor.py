"""`doctor`: does this machine have what the FE models and the pictures need?"""

import platform
from importlib.metadata import version

from .exits import FAILED, OK
from .terminal import show


def doctor() -> int:
    """Check that gmsh meshes and PyVista renders here, and say what to install if not."""
    from ..comparisons.machine import machine_faults

    show(f"tunnelcheck {version('tunnelcheck')}, Python {platform.python_version()}, {platform.platform()}")
    faults = machine_faults()
    for part, fault in faults.items():
        show(f"{part}: {fault or 'ok'}")
    return FAILED if any(faults.values()) else OK
