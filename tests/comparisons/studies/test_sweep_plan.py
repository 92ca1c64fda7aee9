import numpy as np
import pytest

from tunnelcheck.comparisons.studies.sweep_plan import plan_sweep
from tunnelcheck.problems import InputError, load_case

TWIN = load_case("twin-tunnels")


def points(*vary, **options):
    plan = plan_sweep(TWIN, vary, **options)
    return [tuple(plan.point(index).values()) for index in range(plan.count)]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("soil.poissons_ratio=0.1:0.5:5", [0.1, 0.2, 0.3, 0.4, 0.5]),
        ("soil.youngs_modulus=1 MPa:0.1 GPa:3:log", [1e3, 1e4, 1e5]),
        ("tunnels.volume_loss=0:2%:3", [0, 0.01, 0.02]),
        ("tunnels.diameter = 10 ft, 3000 mm", [3.048, 3]),
        ("walls=free,pinned", ["free", "pinned"]),
        ("tunnels.2.stage=1:2:2", [1, 2]),
    ],
)
def test_ranges_lists_and_words(text, values):
    assert points(text) == [(value,) for value in values]


def test_axes_multiply_and_keys_on_one_axis_move_together():
    assert points("tunnels.1.x=-3:-5:2; tunnels.2.x=3,5", "walls=free,fixed") == [
        (-3, 3, "free"),
        (-3, 3, "fixed"),
        (-5, 5, "free"),
        (-5, 5, "fixed"),
    ]


def test_latin_hypercube_has_one_value_in_each_stratum_and_repeats_with_its_seed():
    vary = ("tunnels.axis_depth=10:30", "soil.youngs_modulus=1 MPa:100 MPa:log", "walls=free,fixed")
    drawn = points(*vary, samples=20, seed=3)
    depths, moduli, walls = zip(*drawn, strict=True)
    assert sorted(np.floor(depths)) == list(range(10, 30))
    assert sorted(np.floor(10 * np.log10(moduli))) == list(range(30, 50))
    assert walls.count("free") == 10
    assert drawn == points(*vary, samples=20, seed=3) != points(*vary, samples=20, seed=4)


def test_table_of_cases(tmp_path):
    table = "Sections\nName;Tunnels.Axis_Depth (ft);tunnels.volume_loss [%];walls\nA;50;1,5;free\n\nB;100;2;fixed\n"
    (tmp_path / "cases.csv").write_text(table)
    assert points(cases=tmp_path / "cases.csv") == [(15.24, 0.015, "free"), (30.48, 0.02, "fixed")]
    (tmp_path / "cases.csv").write_text(table.replace(" (ft)", ""))
    with pytest.raises(InputError, match=r"cases\.csv: row 3, column 2.*has no unit"):
        points(cases=tmp_path / "cases.csv")


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        (["tunnels.2.x"], "write KEY=START:STOP:COUNT"),
        (["tunnels.2.x=3:5"], "a range is START:STOP:COUNT"),
        (["tunnels.2.x=3:5:1.5"], "whole number"),
        (["tunnels.2.x=0:5:3:log"], "zero"),
        (["tunnels.volume_loss=1:3 %:3"], "both ends their unit"),
        (["tunnels.radius=1,5 m,2 m"], "every value its unit"),
        (["tunnels.radious=1,2"], "Did you mean radius"),
        (["tunnels.1.x=1,2;tunnels.2.x=7,8,9"], "same number of values"),
        (["walls=free", "walls=fixed"], "varied twice"),
        (["tunnels.1.x=1:2:1000", "tunnels.2.x=1:2:1000"], "the limit is 100000"),
        ([], "say what to sweep"),
    ],
)
def test_bad_plans_are_refused_before_any_work(vary, cause):
    with pytest.raises(InputError, match=cause):
        points(*vary)
