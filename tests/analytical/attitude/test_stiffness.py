import math

import pytest

from tunnelcheck.analytical.attitude import annulus, xiao_2025
from tunnelcheck.problems import Soil


@pytest.mark.parametrize("outer", [6.0, 15.0, 300.0])
def test_the_papers_stiffness_is_its_eq_19_with_the_sign_reversed(outer):
    radius, modulus, ratio = 3.0, 2e4 / (1 - 0.3**2), 0.3 / 0.7
    stress = -(radius**2) * (radius**-3 - outer**-3) + ratio * (1 / radius - 1 / outer)
    printed = 2 * modulus * stress / ((1 + ratio) * radius**2 * (radius**-2 - outer**-2))
    soil = Soil(youngs_modulus=2e4, poissons_ratio=0.3)
    assert xiao_2025.radial_stiffness(soil, radius, outer) == pytest.approx(-printed, rel=1e-13)


def test_a_thin_bonded_annulus_is_a_layer_in_compression_and_in_shear():
    soil, gap = Soil(youngs_modulus=2.6e4, poissons_ratio=0.3), 1e-7
    radial, tangential = annulus.stiffnesses(soil, 1.0, 1 + gap, "bonded")
    assert (radial * gap, tangential * gap) == pytest.approx((3.5e4, 1e4), rel=1e-5)  # constrained and shear moduli


@pytest.mark.parametrize(("interface", "factor"), [("bonded", 12), ("smooth", 3)])
def test_a_thin_incompressible_annulus_is_a_squeeze_film(interface, factor):
    gap = 1e-7
    radial, _ = annulus.stiffnesses(Soil(youngs_modulus=3e4, poissons_ratio=0.5), 1.0, 1 + gap, interface)
    assert radial == pytest.approx(factor * 1e4 / gap**3, rel=1e-5)


@pytest.mark.parametrize("interface", ["smooth", "bonded"])
def test_far_ground_gives_way_as_under_kelvins_line_load(interface):
    soil = Soil(youngs_modulus=2.6e4, poissons_ratio=0.3)
    near, far = (1 / (math.pi * sum(annulus.stiffnesses(soil, 1.0, outer, interface))) for outer in (1e6, 1e7))
    assert far - near == pytest.approx(1.8 * math.log(10) / (8 * math.pi * 1e4 * 0.7), rel=1e-9)
