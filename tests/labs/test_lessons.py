"""What the lessons state as fact, against the solvers. The lessons' own formulas are the independent side."""

import math

import numpy as np
import pytest

from tunnelcheck.comparisons import cross_check, fit
from tunnelcheck.labs.assignments import assignment_of
from tunnelcheck.labs.lesson import run, solve
from tunnelcheck.labs.lessons import back_analysis, fe_model, joints, piles, springs, troughs, yielding
from tunnelcheck.problems import InputError


def lab(name):
    assignment = assignment_of(name, "20260042")
    return assignment.case, {exercise.key: getattr(exercise, "answer", None) for exercise in assignment.exercises}


def test_the_beam_by_hand_meets_fe():
    case, answers = lab("beam")
    check = run(case, "fe")
    beam, x = check.solution("fe").profiles["beam"], check.stations["beam"].stations
    assert answers["length"] == pytest.approx(check.fact("characteristic_length"))
    found = (1000 * beam["deflection"].max(), beam["moment"].max(), beam["moment"].min())
    # The beam is finite, and the hogging peak falls between stations.
    assert found == pytest.approx((answers["deflection"], answers["moment"], answers["hogging"]), rel=5e-3)
    assert np.interp(15 + answers["uplift"], x, beam["deflection"]) == pytest.approx(0, abs=1e-3 * found[0] / 1000)
    assert answers["end"] == pytest.approx(4 * answers["deflection"], rel=1e-3)


def test_troughs_by_hand_meet_peck_and_the_gap_ignores_volume_loss():
    case, answers = lab("troughs")
    one = solve(troughs.alone(case), "peck").values
    assert 1000 * one["peak_settlement"] == pytest.approx(answers["peak"], rel=1e-3)
    assert 1000 * one["peak_slope"] == pytest.approx(answers["slope"], rel=5e-3)  # from differences between stations
    assert 1000 * solve(case, "peck").values["peak_settlement"] == pytest.approx(answers["midway"])
    assert 3 < answers["gap"] < 15
    assert troughs.superposition_gap(case.with_values({"tunnels.volume_loss": 0.046})) == pytest.approx(answers["gap"])


@pytest.mark.slow
def test_the_fe_model_fails_in_the_ways_that_its_lab_says():
    case, answers = lab("fe-model")

    def error(*mesh, ratio=0.3):
        meshed = fe_model.meshed(case.with_values({"soil.poissons_ratio": ratio}), *mesh)
        return fe_model.worst_error(run(meshed, "series", "fe"))

    assert -4 < answers["domain"] < -2
    assert error(4, 0.5, 240) < 0.7 * abs(answers["domain"])
    assert error(1, 0.25, 1e4) > 2 * error(3, 1, 1e4)
    assert error(1, 1, 1e4, ratio=0.499) > 5 * error(2, 1, 1e4, True, ratio=0.499)


def test_the_mended_step_is_kelvins_solution():
    """For a point force in plane strain, the ratio of the two terms is -(1 - 2 nu) / (2 (1 - nu))."""
    case, answers = lab("find-the-error")
    ratio = case.soil.poissons_ratio
    assert answers["mended"] == pytest.approx(-(1 - 2 * ratio) / (2 * (1 - ratio)))
    assert answers["force"] == pytest.approx(solve(case, "xiao-2025").values["net_force"])
    assert answers["fe"] == pytest.approx(solve(case, "fe").values["radial_stiffness"], rel=1e-3)
    soft = case.with_values({"soil.poissons_ratio": 0.49, "outer_radius": None})
    assert answers["undrained"] == pytest.approx(solve(soft, "xiao-2025").values["radial_stiffness"])


def test_joints_shut_at_the_worked_preload_and_then_carry_more():
    case, answers = lab("joints")
    assert answers["opens"] == pytest.approx(run(case, "fe").fact("joint_opening_moment"))
    preloads = (0, 0.98 * answers["shut"], 1.01 * answers["shut"])
    loose, nearly, shut = (solve(case.with_values({"bolts.preload": each}), "fe").values for each in preloads)
    assert nearly["peak_opening"] > 0 == shut["peak_opening"]
    assert answers["shut"] < joints.AMPLE_PRELOAD
    assert shut["peak_moment"] < loose["peak_moment"] < 0
    assert shut["peak_dislocation"] > loose["peak_dislocation"]


def test_the_pile_follows_waves_as_worked_and_its_moment_feels_the_springs():
    case, answers = lab("piles")
    own, vesic = solve(case, "fd").values, solve(case, "winkler").values
    for name in ("peak_deflection", "peak_moment"):
        assert own[name] == pytest.approx(vesic[name], rel=1e-3)
    assert answers["soft-moment"] < 3 * answers["soft-deflection"] < 0
    stiff = solve(piles.on_springs(case, 256), "fd").profiles["pile-1"]
    assert stiff["deflection"].min() == pytest.approx(stiff["free_field"].min(), rel=0.02)
    depth = np.linspace(0, 30, 301)
    wave = {"depth": depth.tolist(), "horizontal": (0.002 * np.sin(math.pi * depth / 5)).tolist()}
    keys = {key: value for key, value in case.to_case().items() if key != "tunnels"}
    pinned = case.from_case(keys | {"free_field": wave, "pile": keys["pile"] | {"head": "pinned", "toe": "pinned"}})
    waved = solve(pinned, "fe").values
    assert abs(waved["peak_deflection"]) == pytest.approx(0.002 * answers["short"], rel=5e-3)
    assert abs(waved["peak_moment"]) == pytest.approx(answers["wave-moment"], rel=5e-3)


def test_least_squares_by_hand_meets_fit_and_covers_only_with_the_right_shape():
    case, answers = lab("back-analysis")
    readings = assignment_of("back-analysis", "20260042").readings
    found = fit(case, readings, back_analysis.LOSS, using="peck").parameters[back_analysis.LOSS]
    assert (100 * found.value, 100 * (found.high - found.value)) == pytest.approx(
        (answers["loss"], answers["margin"]), rel=1e-4
    )
    points = np.linspace(-15, 15, 112).tolist()
    surveys = 1.5 * back_analysis.unit_trough(case, points) + np.random.default_rng(1).normal(0, 0.0015, (4000, 112))
    covered = []
    for width in (0.5, 0.4):
        trough = back_analysis.unit_trough(case.with_values({back_analysis.WIDTH: width}), points)
        losses, _, margins = back_analysis.least_squares(trough, surveys)
        covered.append(np.mean(abs(losses - 1.5) <= margins))
    assert covered == pytest.approx([0.95, 0], abs=0.011)  # three standard errors


def test_the_lining_by_hand_meets_the_shell_and_thickness_attracts_moment():
    case, answers = lab("lining")
    slipping = case.with_values({"lining.interface": "slip"})
    shell = solve(slipping, "einstein-schwartz").profiles["lining-1"]
    assert abs(shell["moment"]).max() == pytest.approx(answers["moment"])
    assert (shell["thrust"].max() + shell["thrust"].min()) / 2 == pytest.approx(answers["thrust"], rel=1e-3)
    rigid = solve(slipping.with_values({"lining.youngs_modulus": 1e12}), "einstein-schwartz").values
    assert abs(rigid["peak_moment"]) == pytest.approx(answers["rigid"], rel=1e-3)
    bare = case.with_values({"soil.k0": 1, "lining": None, "relaxation": 0})
    closing = 1000 * case.relaxation * (1 + case.soil.k0) / 2 * solve(bare, "thick-ring").values["peak_convergence"]
    assert closing == pytest.approx(answers["closing"])
    changes = {}, {"lining.thickness": 2 * case.lining.thickness}, {"relaxation": answers["later"]}
    own, thick, later = (solve(case.with_values(each), "thick-ring").values for each in changes)
    assert thick["peak_thrust"] == pytest.approx(own["peak_thrust"], rel=0.05)
    assert answers["thicker"] > 1.5
    assert later["peak_moment"] == pytest.approx(own["peak_moment"] / 2)
    assert later["peak_convergence"] > own["peak_convergence"]


@pytest.mark.slow
def test_the_reaction_curve_by_hand_meets_the_solvers_and_the_limits_leave_a_window():
    case, answers = lab("yielding")
    bare = solve(case.with_values({"lining": None, "face": None}), "ground-curve")
    found = bare.fact("critical_pressure"), bare.values["plastic_radius"], 1000 * bare.values["peak_convergence"]
    assert found == pytest.approx((answers["critical"], answers["zone"], answers["unsupported"]))
    rigid = solve(case.with_values({"lining.youngs_modulus": 1e12}), "fe-plastic").values
    assert rigid["peak_thrust"] / case.tunnels[0].radius == pytest.approx(answers["rigid"], rel=1e-3)
    assert rigid["peak_convergence"] / bare.values["peak_convergence"] == pytest.approx(answers["share"], rel=1e-3)
    thick = yielding.lining_results(case.with_values({"lining.thickness": 0.3}))[0]
    assert 1.01 < 2 * thick / answers["stress"] < 1.05
    assert case.face.distance < answers["earliest"] < answers["latest"]


@pytest.mark.slow
def test_the_pipe_by_hand_meets_its_methods_and_no_one_spring_fits_both_loads():
    case, answers = lab("springs")
    check = run(case, "follows-ground", "vorster", "attewell", "continuum")
    moments = {name: solution.values["peak_moment"] for name, solution in check.solutions.items()}
    found = moments["follows-ground"], moments["vorster"], moments["attewell"]
    assert found == pytest.approx((answers["limp"], answers["fitted"], answers["moment"]), rel=1e-3)
    assert answers["moment"] < moments["continuum"] < answers["fitted"]
    assert answers["embankment"] > 5
    own, tuned = (solve(springs.varied(case, each, 1, embankment=True), "fe").values for each in (1, answers["factor"]))
    assert tuned["peak_settlement"] < own["peak_settlement"]


def test_a_check_says_why_it_has_no_solution_or_fact():
    check = cross_check("twin-tunnels", methods=["peck", "schwarz"])
    with pytest.raises(InputError, match="schwarz cannot take this case: Its walls"):
        check.solution("schwarz")
    with pytest.raises(InputError, match="fe was not run"):
        check.solution("fe")
    with pytest.raises(InputError, match="Did you mean lost_volume"):
        check.fact("lost_volum")
