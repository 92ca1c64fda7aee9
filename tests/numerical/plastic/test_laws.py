"""Properties that every return mapping must have, on random stresses."""

import math

import numpy as np
import pytest

from tunnelcheck.numerical.plastic.laws import HoekBrown, MohrCoulomb
from tunnelcheck.numerical.plastic.material import Material, Zone, return_components, sorted_compressions

LAWS = {
    "tresca": MohrCoulomb(cohesion=40),
    "tresca, cut off": MohrCoulomb(cohesion=40, tensile_strength=0),
    "associated": MohrCoulomb(cohesion=20, friction_angle=30, dilation_angle=30),
    "associated, cut off": MohrCoulomb(cohesion=20, friction_angle=30, dilation_angle=30, tensile_strength=5),
    "no dilation": MohrCoulomb(cohesion=20, friction_angle=40),
    "no dilation, cut off": MohrCoulomb(cohesion=20, friction_angle=25, tensile_strength=10),
    "no cohesion": MohrCoulomb(cohesion=0, friction_angle=35, dilation_angle=5),
    "growing cohesion": MohrCoulomb(cohesion=5, cohesion_gradient=2, friction_angle=10, dilation_angle=3),
    "hoek-brown": HoekBrown(intact_strength=60, mb=1.7, s=0.004, dilation_angle=10),
    "hoek-brown, generalised": HoekBrown(intact_strength=60, mb=0.8, s=0, exponent=0.6),
}
every_law = pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
every_ratio = pytest.mark.parametrize("ratio", [0, 0.3, 0.49])


def outside(law, count=3000):
    """Trial stresses that break the law, and their depths. Some have two or three principal stresses equal."""
    generator = np.random.default_rng(1)
    trial, depth = generator.normal(0, 120, (count, 4)), generator.uniform(0, 20, count)
    trial[:100, 2], trial[:100, 1] = 0, trial[:100, 0]
    trial[90:200, 2], trial[90:200, 3] = 0, trial[90:200, 0]
    trial[:, [0, 1, 3]] -= generator.uniform(-100, 300, (count, 1))
    ordered = sorted_compressions(trial)
    kept = (law.excess(ordered, depth) > 0) & ((ordered[:, 2] > 1) | isinstance(law, MohrCoulomb))
    assert kept.sum() > 300
    return trial[kept], depth[kept]


def turned(stress, angle):
    xx, yy, xy, zz = stress.T
    deviator = ((xx - yy) / 2 + 1j * xy) * np.exp(2j * angle)
    return np.c_[(xx + yy) / 2 + deviator.real, (xx + yy) / 2 - deviator.real, deviator.imag, zz]


@every_law
@every_ratio
def test_the_stress_lands_on_the_yield_surface(law, ratio):
    trial, depth = outside(law)
    stress, _ = return_components(trial, depth, law, ratio)
    assert law.excess(sorted_compressions(stress), depth) == pytest.approx(0, abs=1e-8)


@every_law
@every_ratio
def test_the_return_does_not_depend_on_the_axes(law, ratio):
    trial, depth = outside(law)
    stress, angle = return_components(trial, depth, law, ratio)[0], np.linspace(0, 7, len(trial))
    assert return_components(turned(trial, angle), depth, law, ratio)[0] == pytest.approx(
        turned(stress, angle), abs=1e-8
    )


@every_law
def test_the_axial_stress_yields_like_the_other_two(law):
    trial, depth = outside(law)
    trial[:, 2], swap = 0, [3, 1, 2, 0]
    kept = law.excess(sorted_compressions(trial), depth) > 0
    stress, swapped = (return_components(each[kept], depth[kept], law, 0.3)[0] for each in (trial, trial[:, swap]))
    assert swapped[:, swap] == pytest.approx(stress, abs=1e-8)


@pytest.mark.slow
@every_law
@every_ratio
def test_the_tangent_matches_differences(law, ratio):
    trial, depth = outside(law)
    derivative, step = return_components(trial, depth, law, ratio)[1](), 1e-5
    for component, nudge in enumerate(step * np.eye(4)):
        above, below = (return_components(trial + sign * nudge, depth, law, ratio)[0] for sign in (1, -1))
        assert derivative[:, :, component] == pytest.approx((above - below) / (2 * step), abs=1e-5)


@pytest.mark.parametrize("name", ["tresca", "tresca, cut off", "associated", "associated, cut off"])
def test_associated_flow_does_the_most_work(name):
    """Hill's principle: no admissible stress does more work on the plastic strain."""
    law, ratio = LAWS[name], 0.3
    trial, depth = outside(law, 1000)
    stress = return_components(trial, depth, law, ratio)[0]
    relief, normal = trial - stress, np.array([1, 1, 0, 1])
    plastic = (relief - ratio / (1 + ratio) * (relief @ normal)[:, None] * normal) * [1, 1, 2, 1]
    assert np.all(plastic @ stress.T <= np.sum(plastic * stress, axis=1)[:, None] + 1e-6)


@pytest.mark.parametrize("dilation", [0, 12, 30])
def test_the_dilation_angle_sets_the_change_of_volume(dilation):
    law, trial = MohrCoulomb(cohesion=10, friction_angle=30, dilation_angle=dilation), np.array([[400.0, 200, 80]])
    # With a Poisson's ratio of 0 the relief is in proportion to the plastic strain.
    major, middle, minor = (trial - law.return_stress(trial, np.zeros(1), 0.0)[0])[0]
    assert middle == pytest.approx(0, abs=1e-12)
    assert -(major + minor) / (major - minor) == pytest.approx(math.sin(math.radians(dilation)), abs=1e-12)


def test_unloading_is_elastic():
    material = Material(
        zones=[Zone(np.arange(1), 0.25, LAWS["tresca"])],
        shear_modulus=np.array([1000.0]),
        depth=np.zeros(1),
        initial_stress=np.array([[-100.0, -100, 0, -100]]),
    )
    loaded = material.respond(np.zeros((1, 4)), np.array([[0, 0, 0.1]]))
    unloaded = material.respond(loaded.change, np.array([[0, 0, -0.01]]))
    assert (loaded.change[0, 2], unloaded.change[0, 2]) == pytest.approx((40, 30))
    assert (loaded.yielding.size, unloaded.yielding.size) == (1, 0)
