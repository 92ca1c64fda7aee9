"""What to install when gmsh or off-screen rendering does not work.

The set-up script runs this file by itself, so it imports nothing of ours.
"""

import platform
import sys

# Debian's names. The gmsh wheel links these even when it shows no window.
GMSH_PACKAGES = (
    "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libfontconfig1 libxinerama1 "
    "libx11-6 libgomp1"
)
OPENGL_PACKAGES = "libegl1 libegl-mesa0 libgl1-mesa-dri"

if platform.machine().lower() in ("aarch64", "arm64") and sys.platform != "darwin":
    GMSH_ADVICE = "gmsh has no wheel for this platform. Install its Python package from conda-forge: python-gmsh"
elif sys.platform == "linux":
    GMSH_ADVICE = f"Run: python -m pip install gmsh, and on Debian or Ubuntu: sudo apt-get install -y {GMSH_PACKAGES}"
else:
    GMSH_ADVICE = "Run: python -m pip install --force-reinstall gmsh"

if sys.platform == "linux":
    OPENGL_ADVICE = f"On Debian or Ubuntu, run: sudo apt-get install -y {OPENGL_PACKAGES}"
else:
    OPENGL_ADVICE = "PyVista needs OpenGL 3.2: update the graphics driver, or work outside the remote desktop."
