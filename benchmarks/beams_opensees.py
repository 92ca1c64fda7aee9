"""The jointed tunnel and the pile in OpenSeesPy: elastic beams on lumped springs, in one linear step.

All the springs start from one fixed node. That is three times as fast as a node each, because `fix` searches the
constraints that it already has. The springs' stiffness does not depend on their length, of which OpenSees warns.
"""

import os

import numpy as np
import openseespy.opensees as ops

_SHEAR, _ROTATION, _SOIL, _END_SOIL = range(1, 5)
_GROUND = 0
ops.logFile(os.devnull, "-noEcho")


def jointed_tunnel(
    faces: np.ndarray, load: np.ndarray, stiffness: dict[str, float], *, elements: int, system: str
) -> np.ndarray:
    """Settlement and moment at the left face of each ring. `load` is a table of x and kN/m."""
    each = elements + 1
    x = faces[:-1, None] + np.linspace(0, faces[1] - faces[0], each)
    forces = np.interp(x, *load) * _lengths(x[0])
    _start(stiffness["soil"] * float(x[0, 1] - x[0, 0]))
    ops.uniaxialMaterial("Elastic", _SHEAR, stiffness["joint_shear"])
    ops.uniaxialMaterial("Elastic", _ROTATION, stiffness["joint_rotation"])
    section = 1.0, 1.0, stiffness["bending"], stiffness["bending"], stiffness["shear"]  # E, G, A, I and shear area
    for node, (place, force) in enumerate(zip(x.ravel().tolist(), forces.ravel().tolist(), strict=True), 1):
        _sprung_node(node, place, force, at_end=node % each <= 1)
        if node % each != 1:
            ops.element("ElasticTimoshenkoBeam", 2 * node, node - 1, node, *section, 1)
        elif node > 1:
            ops.element("zeroLength", 2 * node, node - 1, node, "-mat", _SHEAR, _SHEAR, _ROTATION, "-dir", 1, 2, 3)
    return _solve(system, range(1, x.size, each))


def pile(
    stations: np.ndarray, ground: np.ndarray, stiffness: dict[str, float], *, elements: int, system: str
) -> np.ndarray:
    """Deflection and moment at all stations but the toe, with `elements` between two. `ground` is a table."""
    depths = np.linspace(0, stations[-1], elements * (stations.size - 1) + 1)
    forces = stiffness["soil"] * np.interp(depths, *ground) * _lengths(depths)
    _start(stiffness["soil"] * float(depths[1]))
    bending = stiffness["bending"]
    for node, (place, force) in enumerate(zip(depths.tolist(), forces.tolist(), strict=True), 1):
        _sprung_node(node, place, force, at_end=node in (1, depths.size))
        if node > 1:
            ops.element("elasticBeamColumn", 2 * node, node - 1, node, bending, 1.0, bending, 1)
    return _solve(system, range(1, depths.size, elements))


def _lengths(nodes: np.ndarray) -> np.ndarray:
    return np.r_[0.5, np.ones(nodes.size - 2), 0.5] * (nodes[1] - nodes[0])


def _start(spring: float) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Elastic", _SOIL, spring)
    ops.uniaxialMaterial("Elastic", _END_SOIL, spring / 2)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.node(_GROUND, 0.0, 0.0)
    ops.fix(_GROUND, 1, 1, 1)


def _sprung_node(node: int, place: float, force: float, *, at_end: bool) -> None:
    ops.node(node, place, 0.0)
    ops.load(node, 0.0, force, 0.0)
    ops.element("zeroLength", 2 * node + 1, _GROUND, node, "-mat", _END_SOIL if at_end else _SOIL, "-dir", 2)


def _solve(system: str, nodes: range) -> np.ndarray:
    ops.fix(1, 1, 0, 0)
    ops.constraints("Plain")
    ops.numberer("Plain")  # the nodes already run along the beam
    ops.system(system)
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if ops.analyze(1):
        raise RuntimeError("OpenSees could not solve the beam")
    return np.array([(ops.nodeDisp(node, 2), ops.eleForce(2 * node + 2, 3)) for node in nodes])
