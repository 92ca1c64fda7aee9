"""Both beam solvers against closed forms, and against values computed by separate programs."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tunnelcheck.analytical.beam.hetenyi import infinite_beam
from tunnelcheck.analytical.beam.transfer_matrix import solve_exactly
from tunnelcheck.numerical.beam.solver import solve_beam
from tunnelcheck.problems.beam.model import Beam, Curve, Foundation, Joints, PointLoad, Support

EI, K = 2e5, 2e4
BETA = (K / (4 * EI)) ** 0.25
# The elements' error is 1e-4 at level 0 and falls at least 32-fold a level.
CLOSE = 1e-7


@pytest.fixture(params=["transfer-matrix", "fe"])
def solve(request):
    return solve_exactly if request.param == "transfer-matrix" else lambda beam: solve_beam(beam, 3)


def on_springs(length, **keys):
    return Beam(edges=(-length / 2, length / 2), bending_stiffness=EI, foundation=Foundation(modulus=K), **keys)


def assert_close(result, expected):
    np.testing.assert_allclose(result, expected, rtol=0, atol=CLOSE * np.abs(expected).max())


def hetenyi_functions(x):
    """A, B, C and D of Hetényi (1946), Beams on Elastic Foundation, chapter II."""
    decay, cos, sin = np.exp(-BETA * x), np.cos(BETA * x), np.sin(BETA * x)
    return decay * (cos + sin), decay * sin, decay * (cos - sin), decay * cos


def test_force_and_couple_on_an_infinite_beam(solve):
    x = np.linspace(0, 12, 25)
    a, b, c, d = hetenyi_functions(x)
    expected = {
        PointLoad(0, force=1): (BETA / (2 * K) * a, c / (4 * BETA), -d / 2, 1),
        PointLoad(0, couple=1): (BETA**2 / K * b, d / 2, -BETA / 2 * a, -1),
    }
    for load, (deflection, moment, shear, mirror) in expected.items():
        beam = on_springs(120, point_loads=(load,))
        for side in (1, -1):
            even = 1 if side == 1 else mirror
            for columns in (vars(solve(beam).at(side * x, side)), infinite_beam(beam, side * x, np.full(x.size, side))):
                assert_close(columns["deflection"], even * deflection)
                assert_close(columns["moment"], even * moment)
                assert_close(columns["shear"], even * side * shear)


def test_uniform_patch_on_an_infinite_beam(solve):
    x = np.linspace(-3, 5, 17)
    beam = on_springs(120, load=Curve(lambda x: 10.0 * ((x > -3) & (x < 5)), breaks=(-3, 5)))
    (_, b1, c1, d1), (_, b2, c2, d2) = hetenyi_functions(x + 3), hetenyi_functions(5 - x)
    for columns in (vars(solve(beam).at(x)), infinite_beam(beam, x, np.zeros(x.size))):
        assert_close(columns["deflection"], 10 / (2 * K) * (2 - d1 - d2))
        assert_close(columns["moment"], 10 / (4 * BETA**2) * (b1 + b2))
        assert_close(columns["shear"], 10 / (4 * BETA) * (c1 - c2))


@pytest.mark.parametrize("b", [0.01, 1.0, 4.0])
def test_central_force_on_a_free_beam_of_any_length(solve, b):
    state = solve(on_springs(b / BETA, point_loads=(PointLoad(0, 1),))).at(0)
    below = math.sinh(b) + math.sin(b)
    assert_close(state.deflection, BETA / (2 * K) * (math.cosh(b) + math.cos(b) + 2) / below)
    assert_close(state.moment, (math.cosh(b) - math.cos(b)) / (4 * BETA * below))


def test_timoshenko_cantilever_with_a_joint(solve):
    joints = Joints(positions=[1.0], rotational_flexibility=1e-5, shear_flexibility=2e-5)
    ends = {"supports": (Support(0, "fixed"),), "point_loads": (PointLoad(4, 10),)}
    result = solve(Beam(edges=(0, 4), bending_stiffness=EI, shear_stiffness=5e4, joints=joints, **ends))
    assert_close(result.at(4).deflection, 10 * (4**3 / (3 * EI) + 4 / 5e4 + 3**2 * 1e-5 + 2e-5))
    assert_close([*result.reaction_forces, *result.reaction_couples], [10, 40])
    assert_close([*result.joint_rotations, *result.joint_slips], [-30e-5, 20e-5])


def test_hinge_in_a_beam_with_both_ends_fixed(solve):
    joints, ends = Joints(positions=[5.0], rotational_flexibility=math.inf), (Support(0, "fixed"), Support(10, "fixed"))
    result = solve(Beam(edges=(0, 10), bending_stiffness=EI, joints=joints, supports=ends, load=Curve(np.ones_like)))
    assert_close(result.at(5).deflection, 5**4 / (8 * EI))
    assert_close(result.joint_rotations, 2 * 5**3 / (6 * EI))


@pytest.mark.parametrize("upper", [None, 5e4])
@pytest.mark.parametrize("shear_stiffness", [math.inf, 3e4])
def test_guided_beam_in_a_cosine_of_ground_movement(solve, upper, shear_stiffness):
    """One wave sees the beam and the foundation as springs in series."""
    a, layer = 3 * math.pi / 20, 4e4
    beam = Beam(
        edges=(0, 20),
        bending_stiffness=EI,
        shear_stiffness=shear_stiffness,
        foundation=Foundation(modulus=K, shear_layer=layer, upper_modulus=upper),
        supports=(Support(0, "guided"), Support(20, "guided")),
        ground=Curve(lambda x: np.cos(a * x), lambda x: -a * np.sin(a * x), scale=1 / a),
    )
    own = 1 / (EI * a**4) + 1 / (shear_stiffness * a**2)
    total = own + 1 / (K + layer * a**2) + 1 / (upper or math.inf)
    x = np.linspace(0, 20, 37)
    state = solve(beam).at(x)
    assert_close(state.deflection, own / total * np.cos(a * x))
    assert_close(state.slope, -a * own / total * np.sin(a * x))
    assert_close(state.shear, -np.sin(a * x) / (a * total))


def test_signs_at_the_joints_of_a_tunnel(solve):
    """The model of Liang et al. (2024), DOI 10.11779/CJGE20221379. The values are from a separate exact program."""
    joints = Joints(positions=np.arange(-49, 50) * 1.2, rotational_flexibility=1 / 6.5e7, shear_flexibility=1 / 2.2e6)
    result = solve(
        Beam(
            edges=(-60, 60),
            bending_stiffness=9.5e8,
            shear_stiffness=4.9e7,
            foundation=Foundation(modulus=5000 * 6.2),
            joints=joints,
            load=Curve(lambda y: 50 * 6.2 * np.exp(-(((y - 1) / 6) ** 2)), scale=4),
        )
    )
    seven_digits, at = {"rel": 1e-6}, [49, 54]
    faces = result.at([0, 0, 6, 6], [-1, 1, -1, 1])
    assert 1e3 * faces.deflection == pytest.approx([5.429211, 5.491315, 4.534408, 4.325531], **seven_digits)
    assert result.joint_moments[at] == pytest.approx([3175.106, 1821.510], **seven_digits)
    assert result.joint_shears[at] == pytest.approx([136.6280, -459.5285], **seven_digits)
    assert result.joint_rotations[at] == pytest.approx([4.884778e-5, 2.802323e-5], **seven_digits)
    assert result.joint_rotations[at] == pytest.approx(-np.diff(faces.rotation)[::2], **seven_digits)
    assert result.joint_slips[at] == pytest.approx(np.diff(faces.deflection)[::2], **seven_digits)


def free_field(z):
    """Loganathan and Poulos, 4.5 m from the tunnel of Feng et al. (2022)."""
    below = 4.5**2 + (z + 20) ** 2
    shape = 1 / (4.5**2 + (z - 20) ** 2) + 1 / below - 4 * z * (z + 20) / below**2
    return 0.01 * 9 * 4.5 * np.exp(-1.38 * (4.5 / 23) ** 2 - 0.69 * (z / 20) ** 2) * shape


PASTERNAK = Foundation(modulus=14759.6, shear_layer=18773.3)


@pytest.mark.parametrize(
    ("foundation", "head", "toe", "moment"),
    [
        (PASTERNAK, 1.5545, 4.0710, 191.46),
        (replace(PASTERNAK, end_shear="beam"), 1.4395, 4.0232, 192.30),
        (Foundation(modulus=12800, shear_layer=5688.9, upper_modulus=38400), 1.3923, 4.7746, 140.74),
    ],
)
def test_free_ends_of_a_pile(solve, foundation, head, toe, moment):
    """The values are from a separate finite-difference program, to five digits."""
    ground = Curve(free_field, lambda z: free_field(z + 1e-20j).imag / 1e-20, scale=3)
    beam = Beam(edges=(0, 25), bending_stiffness=603185.8, foundation=foundation, ground=ground)
    state = solve(beam).at(np.linspace(0, 25, 2501))
    assert [*(1e3 * state.deflection[[0, -1]]), state.moment.max()] == pytest.approx([head, toe, moment], rel=1e-4)
