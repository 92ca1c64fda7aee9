"""The ledger, against a separate implementation of each paper; and that no status is typed in."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pytest

from tunnelcheck.papers.bench import Bench
from tunnelcheck.papers.reproduction import PAPER_NAMES, judge_claims, load_paper, measure_errata

# Every claim that is not named here holds.
OTHERWISE = {
    "fails": "interaction-deepens-4 interaction-deepens-5 interaction-deepens-6 interaction-deepens-7 meets-the-walls "
    "peaks-near-axes-5 peaks-near-axes-7 follows-the-box field-pressure-10 field-pressure-11 values-12 values-16 "
    "opening-above-timoshenko ref-4-deeper whole-ring-too-soft circle",
    "conditional": "gap-in-kilopascals base-pressure flatter-is-softer kinks vlasov-fits-best grows",
    "untestable": "nearer-the-measurements nearer-the-gauges nearest-the-measurements ref-10 bridge-pile",
}
NUMBERS = {
    "interaction-deepens-4": ([-7.3, 8.4], 0.05),
    "interaction-deepens-7": ([-3.1, 4.6], 0.05),
    "wider": ([16.4, 16.1, 15.7], 0.05),
    "lines-lean": ([69, 77, 88.0, 89.6], 0.5),
    "crowns": ([78.5, 74.5, 71.2, 63.4, 63.3, 61.5], 0.05),
    "inverts": ([7.9, 11.9, 15.2, 22.9, 23.1, 24.9], 0.05),
    "field-pressure-10": ([73.7], 0.05),
    "trend-13": ([42.1, 20.2, 14.8, 12.5, 10.8], 0.05),
    "values-12": ([40.39, 40.61, 35.15], 0.005),
    "like-timoshenko": ([2.89, 2.87, 2.59], 0.005),
    "shear-shanghai": ([75.4, 85.3], 0.05),
    "axis-and-preload": ([80.6, 75.2, 41.2, -59.6], 0.05),
    "kinks": ([2.09, 2.52], 0.005),
    "fades": ([5.718, 5.003, 4.439, 3.973, 3.571], 0.001),
    "vlasov-fits-best": ([0.36, 0.13, 0.34, 0.28], 0.01),
}
# Printed over corrected, less one, in per cent.
ERRATA = {
    "zhang-2019": {"Eq. 13": 12.7, "Eqs 21, 31": -2.6, "Eqs 21, 31 (sign)": 17.6},
    "xiao-2025": {"Eq. 13": 89.3, "Assumption 2": -46.0},
    "liang-2024": {"Eqs 2b, 9, 10": -21.1, "Eq. 18": 22.0, "Eq. 19": -6.1, "Eq. 19, limits": -48.9, "Eq. 22": 29.3},
    "liang-2022": {"Eq. 4": 7.1, "Eq. 35": 73.0, "Eqs 2 to 4, 35": -6.5, "Eqs 36, 37": 121.6, "Eqs 13, 14, 18": -44.3},
}


@cache
def ledger(paper):
    return judge_claims(paper, load_paper(paper), Bench())


@pytest.mark.slow
@pytest.mark.parametrize("paper", PAPER_NAMES)
def test_statuses_and_numbers(paper):
    for each in ledger(paper):
        name = each.claim.name
        assert not each.error
        assert each.status == next((status for status, names in OTHERWISE.items() if name in names.split()), "holds")
        assert bool(each.outcome.remark) == (each.status in ("conditional", "untestable"))
        if name in NUMBERS:
            expected, rounding = NUMBERS[name]
            found = np.hstack(list(each.outcome.numbers.values()))[: len(expected)]
            assert found == pytest.approx(expected, abs=rounding), name


@pytest.mark.parametrize("paper", ERRATA)
def test_the_effect_of_each_misprint(paper):
    results = [each for each in measure_errata(paper, load_paper(paper), Bench()) if each.erratum.effect]
    assert not any(each.error for each in results)
    changes = {each.erratum.place: 100 * (each.values[0] / each.values[1] - 1) for each in results}
    assert all(abs(change) > 0.01 for change in changes.values())
    assert {place: changes[place] for place in ERRATA[paper]} == pytest.approx(ERRATA[paper], abs=0.1)


@dataclass
class Tampered(Bench):
    """A bench with other methods, or one that gives its methods other inputs than the case's."""

    swap: dict = field(default_factory=dict)
    inputs: object = None

    def check(self, problem, method):
        other = self.swap.get(method, method)
        problem = problem.with_values(self.inputs(problem, method)) if self.inputs else problem
        check = super().check(problem, other)
        return replace(check, solutions={method: check.solutions[other]})


def only(name, values):
    return lambda problem, method: values if method == name else {}


def fixed(values):
    return Tampered(inputs=lambda problem, method: values)


FAR = {"tunnels.1.x": -30, "tunnels.2.x": 30}
POINTS = (np.array([0.0, 5.0]), np.array([1.0, 2.0]))
FLAT = {"lining.side_radius": 2.975, "lining.crown_radius": 15.225, "lining.side_half_angle": 78}
COUNTER_EXAMPLES = {
    "zhang-2019": [
        Tampered(swap={"series": "zhang-2019"}),
        Bench(FAR),
        Bench(points={4: POINTS}),
        Tampered(inputs=lambda problem, method: {"tunnels.volume_loss": 0.002 * problem.tunnels[1].axis_depth}),
        Tampered(inputs=lambda problem, method: {"tunnels.volume_loss": 0.3 / problem.tunnels[1].axis_depth}),
        Bench({"tunnels.axis_depth": 60}),
        Tampered(swap={"series": "verruijt-booker"}),
    ],
    "xiao-2025": [
        Bench(points={10: POINTS}),
        Tampered(swap={"xiao-2025": "fe-box"}),
        Bench({"offset.size": 0.2, "offset.direction": 0, "soil.unit_weight": 25}),
        fixed(
            {
                "offset.size": 0.05,
                "tunnel.cover": 48,
                "soil.youngs_modulus": 1e4,
                "soil.friction_angle": 10,
                "soil.cohesion": 30,
            }
        ),
        # Moduli that would give the published ratios.
        *(
            Tampered(
                inputs=lambda problem, method, row=row: {"soil.youngs_modulus": row.get(problem.offset.direction, 1e4)}
            )
            for row in ({0: 13_400}, {0: 10_600, 45: 9050})
        ),
    ],
    "liang-2024": [
        Bench({"bolts.count": 30}),
        Bench(points={9: POINTS}),
        Tampered(swap={"timoshenko": "liang-2024", "euler-bernoulli": "liang-2024"}),
        Tampered(inputs=only("liang-2024", {"joints.rotational_factor": 100, "joints.shear_factor": 0.1})),
        Tampered(inputs=only("liang-2024", {"joints.rotational_factor": 0.1, "soil.depth_factor": 0.2})),
        Tampered(
            inputs=only(
                "euler-bernoulli", {"loads.1.position": 0, "joints.rotational_factor": 0.1, "soil.depth_factor": 0.01}
            )
        ),
        Tampered(inputs=only("euler-bernoulli", {"loads.volume_loss": 0.005})),
        Tampered(inputs=only("liang-2024", {"soil.depth_factor": 0.2})),
        Tampered(inputs=only("liang-2024", {"soil.depth_factor": 100})),
    ],
    "liang-2022": [
        Bench({"lining.side_radius": 3.3}),
        Tampered(swap={"liang-2022": "shiba", "thick-wall": "shiba"}),
        fixed({"joints.influence_factor": 0.5} | FLAT),
        Tampered(
            inputs=lambda problem, method: (
                {"bolts.stiffness": 1.13e5} if not problem.bolts.preload else {"moment": 21_700}
            )
        ),
    ],
    "feng-2022": [
        Bench({"foundation.layer_width": 0.8}),
        fixed({"tunnels.volume_loss": 0.01, "tunnels.axis_depth": 20, "piles.3.x": 6.9, "piles.4.x": 6.9}),
    ],
}
NEVER_TESTABLE = {"ref-10", "bridge-pile"}


@pytest.mark.slow
@pytest.mark.parametrize("paper", PAPER_NAMES)
def test_each_status_changes_with_other_inputs_or_another_method(paper):
    usual = {each.claim.name: each for each in ledger(paper) if each.claim.name not in NEVER_TESTABLE}
    for bench in COUNTER_EXAMPLES[paper]:
        left = replace(load_paper(paper), claims=[each.claim for each in usual.values()])
        for each in judge_claims(paper, left, bench):
            if not each.error and each.status != usual[each.claim.name].status:
                del usual[each.claim.name]
    assert list(usual) == []
