"""The rules of a strength, in every problem that takes one."""

from pathlib import Path

import pytest

from tunnelcheck import InputError, load_case
from tunnelcheck.problems import GroundMovement, Soil

SAND = {"soil.friction_angle": 30, "soil.dilation_angle": 0, "soil.cohesion": 0}
ROCK = {"soil.hoek_brown": {"intact_strength": 3e4, "mb": 1.7, "s": 0.004}}


@pytest.mark.parametrize(
    ("example", "changes", "cause"),
    [
        ("plastic-hole", {"soil.friction_angle": 20, "soil.dilation_angle": 25}, "must not be above friction_angle"),
        ("twin-tunnels-clay", {"soil.friction_angle": 20}, "needs a dilation_angle"),
        ("plastic-hole", SAND | {"tunnels.1.support_pressure": 0}, "no strength at the unsupported wall"),
        ("plastic-hole", {"soil.cohesion": 0}, "has no strength"),
        ("plastic-hole", {"soil.k0": 0.4}, "already outside yield"),
        ("twin-tunnels-clay", {"soil.k0": 0.6}, "outside yield from a depth of 16.67 m"),  # 2c/(γ (1 - K0))
        ("twin-tunnels-clay", SAND | {"soil.k0": 0.3}, "outside yield from a depth of 0 m"),
        ("lined-twin-tunnels", {"soil.cohesion": 42}, "outside yield from a depth of 10 m"),
        ("lined-twin-tunnels", SAND | {"relaxation": 1}, "give a relaxation below 1"),
        ("twin-tunnels", {"soil.cohesion": 60}, "give unit_weight and k0 too"),
        ("twin-tunnels", {"site.water_table_depth": 2}, "soil.unit_weight is missing"),
        ("plastic-hole", ROCK, "both hoek_brown and cohesion"),
        ("horseshoe-in-rock", ROCK | {"soil.dilation_angle": 0}, "only by the radial model"),
        ("plastic-hole", {"soil.k0": 0.9, "plastic_model": "radial"}, "needs one circle"),
        ("supported-rock-tunnel", {"relaxation": 0.5}, "both relaxation and face"),
        ("plastic-hole", {"profiles": [{"name": "reaction-1", "stations": [50]}]}, "between the support_pressure"),
    ],
)
def test_bad_input_is_refused_with_its_cause(example, changes, cause):
    with pytest.raises(InputError, match=cause):
        load_case(example).with_values(changes)


def test_the_command_exits_2(cli):
    Path("case.toml").write_text(load_case("twin-tunnels-clay").to_toml().replace("k0 = 1.0", "k0 = 0.6"))
    done = cli("run", "case.toml")
    assert done.exit_code == 2
    assert "16.67 m" in done.stderr


@pytest.mark.parametrize("remedy", [{"rigid_base_depth": 16}, {"soil.cohesion_gradient": 4}])
def test_the_remedies_that_the_refusal_names_work(remedy):
    assert load_case("twin-tunnels-clay").with_values({"soil.k0": 0.6} | remedy).has_strength


def test_water_takes_the_strength_from_a_bare_wall_in_sand():
    sand = {"youngs_modulus": 3e4, "poissons_ratio": 0.3, "unit_weight": 20, "k0": 0.5}
    sand |= {"friction_angle": 30, "dilation_angle": 0}
    case = {"problem": "excavation", "soil": sand, "tunnels": [{"radius": 2, "axis_depth": 10, "support_pressure": 90}]}
    dry = type(load_case("plastic-hole")).from_case(case)
    with pytest.raises(InputError, match="less 120 kPa of water pressure at a depth of 12 m"):
        dry.with_values({"site.water_table_depth": 0})


def test_a_plain_soil_still_serves():
    soil = Soil(youngs_modulus=2e4, poissons_ratio=0.3)
    problem = GroundMovement(soil=soil, tunnels=load_case("twin-tunnels").tunnels)
    assert problem.soil == soil
    assert soil == problem.soil
    assert problem.to_case()["soil"] == soil.to_case()
