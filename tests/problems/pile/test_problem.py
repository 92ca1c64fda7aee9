"""Reading and refusing pile cases."""

import json
import math
import pickle

import numpy as np
import pytest

from tunnelcheck.problems import InputError, PileDeflection, Soil, Tunnel, load_case
from tunnelcheck.problems.files.cases import build_problem
from tunnelcheck.problems.files.examples import example_text
from tunnelcheck.problems.pile.parts import Pile

GROUP = load_case("pile-group")
SOIL = {"youngs_modulus": 24e3, "poissons_ratio": 0.3}


@pytest.mark.parametrize("name", ["pile-single", "pile-group", "pile-between-tunnels"])
def test_examples_round_trip(name):
    problem = load_case(name)
    assert build_problem(json.loads(json.dumps(problem.to_case()))) == problem
    assert pickle.loads(pickle.dumps(problem)) == problem
    for entry in problem.entries():
        if entry.key != "assumed":
            assert problem.with_values({entry.key: entry.value}).to_case() == problem.to_case()


def test_each_pile_overrides_what_it_gives():
    problem = PileDeflection(
        soil=Soil(**SOIL),
        tunnels=[Tunnel(axis_depth=20, radius=3, volume_loss=0.01)],
        pile=Pile(x=6, length=25, diameter=0.8, youngs_modulus=3e7, toe="pinned"),
        piles=[Pile(), Pile(y=3, wall_thickness=0.1, toe="free"), Pile(y=6, bending_stiffness=1e5, length=10)],
    )
    solid, tube, direct = problem.placed_piles()
    assert solid.bending_stiffness == pytest.approx(3e7 * math.pi * 0.8**4 / 64)
    assert tube.bending_stiffness == pytest.approx(3e7 * math.pi * (0.8**4 - 0.6**4) / 64)
    assert (direct.bending_stiffness, direct.length, direct.toe, tube.toe) == (1e5, 10, "pinned", "free")
    swapped = problem.with_values({"pile.bending_stiffness": 2e5, "piles.2.youngs_modulus": 3e7}).placed_piles()
    assert [pile.bending_stiffness for pile in swapped] == [2e5, tube.bending_stiffness, 1e5]


def test_a_table_is_read_beside_the_case_and_stored_inline(tmp_path):
    (tmp_path / "readings.csv").write_text("depth [m],deflection [mm]\n0,1\n12,4\n26,-2\n")
    text = example_text("pile-group").replace('"loganathan-poulos"', '{ file = "readings.csv" }')
    (tmp_path / "case.toml").write_text(text)
    problem = load_case(tmp_path / "case.toml")
    (tmp_path / "readings.csv").unlink()
    assert build_problem(problem.to_case()).free_field.movement == (0.001, 0.004, -0.002)
    assert any("One free-field table" in caution for caution in problem.cautions())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"piles.2.x": 3.3}, r"pile 2 .* cuts tunnel 1 .* by 0\.1 m"),
        ({"piles.2.x": 0, "piles.2.length": 17.5}, r"pile 2 .* cuts tunnel 1"),
        ({"piles.4.y": 0.7}, r"pile 4 .* cuts pile 3"),
        ({"layers": [SOIL | {"thickness": 26}], "piles.3.length": 27}, r"pile 3 .* layers end at 26 m"),
        ({"free_field": {"depth": [0, 26], "horizontal": [0, 0.01]}, "piles.4.length": 27}, "not cover pile 4"),
        ({"piles.2.free_field": {"depth": [1, 30], "horizontal": [0, 0.01]}}, "not cover pile 2"),
        ({"free_field": {"depth": [0, 9, 9, 30], "horizontal": [0, 0, 0.01, 0]}}, "cannot jump"),
        ({"free_field": {"depth": [0, 30]}}, "needs horizontal"),
        ({"piles.2.wall_thickness": 0.5}, "pile 2: wall_thickness"),
        ({"pile.bending_stiffness": 1e5, "piles.2.wall_thickness": 0.1}, "pile 2 has a wall_thickness"),
        ({"piles": [{"y": 1}]}, "pile 1 needs x"),
        ({"tunnels": []}, "nothing moves the piles"),
        ({"foundation.layer_state": "plane-strain"}, "infinitely stiff"),
        ({"foundation.shear_layer": 1e4}, "needs modulus"),
        ({"foundation.model": "kerr", "layers": [SOIL | {"modulus": 1e4}]}, "kerr"),
        ({"profiles": [{"name": "pile-5", "stations": [1]}]}, "there is no pile 5"),
        ({"profiles": [{"name": "gauges", "pile": 2, "stations": [1, 26]}]}, "26 m is not on pile 2"),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(InputError, match=message):
        GROUP.with_values(changes)


def test_a_pile_may_stop_above_a_tunnel_and_touch_its_neighbour():
    problem = GROUP.with_values({"piles.1.x": 0, "piles.1.length": 17, "piles.4.y": 0.8})
    assert problem.placed_piles()[0].clearance(problem.tunnels[0]) == 0


def test_a_station_on_a_layer_boundary_appears_twice():
    problem = GROUP.with_values({"layers": [SOIL | {"thickness": 10 + 1e-9}, SOIL | {"youngs_modulus": 5e4}]})
    assert np.count_nonzero(problem.stations()["pile-1"].sides) == 2
    assert problem.with_stations("pile-2", [5, 10, 15]).stations()["pile-2"].sides.tolist() == [0, -1, 1, 0]


def test_a_load_that_goes_into_a_support_is_pointed_out():
    cautions = GROUP.with_values({"pile.head_force": 10, "piles.2.head": "pinned"}).cautions()
    assert [caution[:6] for caution in cautions] == ["Pile 2"]
