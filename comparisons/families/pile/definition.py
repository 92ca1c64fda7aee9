"""Piles beside tunnels: methods, pairs, floors and findings."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import get_args

import numpy as np

from ....numerical.pile.continuum import MOST_ELEMENTS, solve_continuum
from ....problems.core.method import Method, Pair, Quantity
from ....problems.core.solution import Accuracy, Fact, Field, Key, Solution
from ....problems.pile.model import SpringPile
from ....problems.pile.parts import EndShear, FoundationModel, ShieldingRule
from ....problems.pile.problem import PileDeflection, PileStations, name_piles
from ...definition import Definition
from ...free_field import band_facts, band_findings, free_field_method
from ...picture import Chart, Scene
from ...result import CheckResult, percent
from .chinese import CHINESE
from .free_field import free_field_soil
from .peak_gaps import peak_gaps
from .springs import FENG_CAVEAT, PileShared, shared_inputs, solve_fd, solve_feng_2022, solve_named

_FLOOR_SHARE = 0.01
_FENG = "Feng et al. (2022), Simplified calculation method for lateral displacement of adjacent pile due to tunneling"
_BEAM = "Linear elastic Euler-Bernoulli piles with no cap, no gap behind them and no friction on the shaft"
_SPRINGS = f"{_BEAM}. The ground is springs whose far ends move with the free field."
_GROUPS = "Slender piles, and groups of one or two rows."
_NAMED = ("feng-2022", "winkler", "pasternak", "kerr")

_QUANTITIES = {
    "depth": Quantity("Depth", "m", downward=True, symbol="z", chinese="深度"),
    "free_field": Quantity("Free field", "m", "mm", judged=False, symbol="U", chinese="自由场位移"),
    "deflection": Quantity("Deflection", "m", "mm", symbol="w", chinese="桩身水平位移"),
    "moment": Quantity("Bending moment", "kN m", symbol="M", chinese="弯矩"),
    "shear": Quantity("Shear force", "kN", symbol="Q", chinese="剪力"),
    "peak_deflection": Quantity("Peak deflection", "m", "mm", symbol=r"w_{\max}", chinese="最大水平位移"),
    "peak_moment": Quantity("Peak moment", "kN m", symbol=r"M_{\max}", chinese="最大弯矩"),
}


def _solve_fe(
    problem: PileDeflection, shared: PileShared, stations: Mapping[str, PileStations], accuracy: Accuracy
) -> Solution:
    from ....numerical.pile.spring_beams import solve_by_elements  # scikit-fem is slow to import

    return solve_by_elements(shared.group, stations, accuracy, problem.fe.elements if problem.fe else None)


def _named(model: FoundationModel, description: str, source: str) -> Method[PileDeflection, PileShared]:
    return Method(
        name=model,
        title=model.capitalize(),
        solve=partial(solve_named, model),
        description=f"{description}, by finite differences with the case's shielding",
        source=f"{source}, as recalled: the formula was not checked against its source",
        assumptions=_SPRINGS,
        validity=f"{_GROUPS} It usually understates the moment.",
        discretised=True,
    )


_METHODS: tuple[Method[PileDeflection, PileShared], ...] = (
    Method(
        name="fd",
        title="Finite differences",
        solve=solve_fd,
        description="Central differences for the piles on the case's foundation",
        source=f"The two-stage method of {_FENG}",
        assumptions=_SPRINGS,
        validity=_GROUPS,
        discretised=True,
    ),
    Method(
        name="fe",
        title="FE",
        solve=_solve_fe,
        description="Finite-element beams on the case's foundation",
        source="tunnelcheck's own assembly and solver, with element matrices integrated by scikit-fem",
        libraries=("scikit-fem",),
        assumptions=f"{_SPRINGS} It shares the springs, the free field and the shielding rule with fd, "
        "so it checks the numerics and not the model.",
        validity=_GROUPS,
        discretised=True,
    ),
    Method(
        name="continuum",
        title="Elastic continuum",
        solve=lambda problem, shared, stations, accuracy: solve_continuum(problem, shared.grounds, stations, accuracy),
        description="The piles as beams in an elastic half-space, with no springs and no shielding rule",
        source="tunnelcheck, on the point-force solution of Mindlin (1936)",
        assumptions=f"{_BEAM}. They push on the ground along x only, and the half-space has no hole for the tunnels.",
        validity=f"Uniform ground, and up to {MOST_ELEMENTS} elements: about 80 piles of usual size.",
        discretised=True,
    ),
    Method(
        name="feng-2022",
        title="After Feng et al. (2022)",
        solve=solve_feng_2022,
        description="Our reconstruction of the paper's model: a Vlasov layer, with shielding by the free fields' ratio",
        source=_FENG,
        assumptions=f"{_SPRINGS} {FENG_CAVEAT}",
        validity=f"{_GROUPS} In a group, the free field must keep its sign along the piles.",
        discretised=True,
    ),
    _named("winkler", "Independent springs", "The modulus of Vesic"),
    _named("pasternak", "Springs under a shear layer", "The modulus of Vesic and the shear layer of Tanahashi"),
    _named("kerr", "Two rows of springs with a shear layer between", "Kerr's foundation"),
)


def _expected_movement(model: SpringPile) -> float:
    """The size of a pile's deflection that its own free field and head loads suggest."""
    pile, springs = model.pile, model.springs[0]
    reach = min(pile.length, (pile.bending_stiffness / springs.modulus) ** 0.25)
    loaded = (abs(pile.head_force) + abs(pile.head_moment) / reach) / (
        springs.modulus * reach + springs.shear_layer / reach
    )
    return max(loaded, float(np.abs(model.ground.movement(np.linspace(0, pile.length, 201))).max()))


def _floors(problem: PileDeflection, shared: PileShared, stations: Mapping[str, PileStations]) -> dict[Key, float]:
    """A hundredth of what the pile would take if its expected movement bent it once over its whole length."""
    movements = [_expected_movement(model) for model in shared.group.piles]
    # A pile midway between twin tunnels has a free field of round-off, so the rest of the case sets its scale.
    least = _FLOOR_SHARE * max([*movements, *(tunnel.largest_convergence for tunnel in problem.tunnels)])
    # An unloaded pile shares the round-off of a loaded neighbour.
    force = 1e-6 * max(abs(pile.head_force) + abs(pile.head_moment) / pile.diameter for pile in shared.piles)
    floors: dict[Key, float] = {}
    for name, profile in stations.items():
        pile, model = profile.pile, shared.group.piles[profile.pile.number - 1]
        deflection = _FLOOR_SHARE * max(movements[pile.number - 1], least)
        # A flexible pile takes the ground's curvature; a rigid one takes the springs' pressure.
        softest = min(springs.modulus for springs in model.springs)
        moment = deflection / (pile.length**2 / pile.bending_stiffness + 100 / (softest * pile.length**2))
        moment, shear = max(moment, force * pile.diameter), max(moment / pile.length, force)
        floors |= {(name, "deflection"): deflection, (name, "moment"): moment, (name, "shear"): shear}
    for column in ("deflection", "moment"):
        floors[None, f"peak_{column}"] = max(floors[name, column] for name in stations)
    return floors


def _shares(problem: PileDeflection, pair: Pair) -> list[str]:
    shares = ["the free field", "elastic piles, and their bending stiffness"]
    if pair.reference == "continuum":
        return [*shares, "linear elastic ground", "how a peak is read from a curve"]
    shielded = len(problem.piles) > 1 and problem.foundation.shielding != "none"
    shielding = ["the shielding rule, and each pile's hold on the ground"] * shielded
    return [*shares, "the springs", *shielding, "how a peak is read from a curve"]


def _derived(problem: PileDeflection, shared: PileShared) -> list[Fact]:
    models, foundation = shared.group.piles, problem.foundation
    springs = [layer for model in models for layer in model.springs]
    order = "Of each pile" + (", layer by layer." if len(springs) > len(models) else ".")
    sources = dict.fromkeys(pile.free_field if isinstance(pile.free_field, str) else "a table" for pile in shared.piles)
    ends: dict[str, list[int]] = {}
    for pile in shared.piles:
        ends.setdefault(f"{pile.head} head and {pile.toe} toe", []).append(pile.number)
    shear = "in pile and shear layer together" if foundation.end_shear == "total" else "in the pile alone"
    facts = [
        Fact("free_field", " and ".join(sources), note="Every method takes it as given.", shared=True),
        Fact("bending_stiffness", [pile.bending_stiffness for pile in shared.piles], "kN m2", "Of each pile.", True),
        Fact("foundation", foundation.model or "given springs", note="Of fd and fe.", shared=True),
        Fact("modulus", [layer.modulus for layer in springs], "kN/m2", order, shared=True),
        Fact("shear_layer", [layer.shear_layer for layer in springs], "kN", order, shared=True),
    ]
    if foundation.model == "kerr":
        facts.append(Fact("upper_modulus", [layer.upper_modulus for layer in springs], "kN/m2", order, shared=True))
    facts += [
        Fact("ends", "; ".join(f"{kind} on {name_piles(numbers)}" for kind, numbers in ends.items()), shared=True),
        Fact("end_shear", foundation.end_shear, note=f"At a sliding end, the shear {shear} is given.", shared=True),
        Fact("shielding", foundation.shielding, note="Each side applies it to its own single piles.", shared=True),
    ]
    facts += band_facts(shared.free_fields)
    if not problem.uniform_soil() and any(not free_field_method(one.method).takes_layers for one in shared.free_fields):
        note = "The free field is that of uniform ground, with the layers' mean down to the deepest axis."
        facts.append(Fact("free_field_poissons_ratio", free_field_soil(problem).poissons_ratio, "", note, shared=True))
    return facts


def _findings(check: CheckResult) -> list[str]:
    best = next((name for name in ("continuum", "fe", "fd") if name in check.solutions), None)
    findings = [_peaks_sentence(check, best)] if best else []
    if best == "continuum":
        findings += _cost_of_springs(check)
    elif "continuum" in check.skipped:
        findings.append(
            "Nothing here tests the springs themselves, as continuum was skipped. In the example pile-single, the "
            "usual spring models underestimate the continuum's peak moment by 27 to 46 %, and vlasov-radial is "
            "within 3 %."
        )
    findings += band_findings(check.shared.free_fields)
    return findings + [FENG_CAVEAT] * ("feng-2022" in check.solutions)


def _peaks_sentence(check: CheckResult, method: str) -> str:
    profiles, parts = check.solutions[method].profiles, []
    profiles = {name: columns for name, columns in profiles.items() if name in check.default_stations}
    for column, factor, unit in (("deflection", 1000, "mm"), ("moment", 1, "kN m")):
        # Rounded, so that of two piles that are alike the first is named.
        name = max(profiles, key=lambda name: float(f"{np.abs(profiles[name][column]).max():.6g}"))
        values, profile = profiles[name][column], check.stations[name]
        assert isinstance(profile, PileStations)
        at = int(np.abs(values).argmax())
        if abs(values[at]) <= 1e-3 * check.floors[name, column]:
            parts.append(f"the {column} is nil")
            continue
        peak = math.copysign(check.solutions[method].values[f"peak_{column}"], values[at])
        size = float(f"{factor * peak:.3g}")
        parts.append(
            f"the largest {column} is {size:g} {unit}, at a depth of {profile.stations[at]:.3g} m "
            f"in pile {profile.pile.number}"
        )
    return f"By {method}, {parts[0]}, and {parts[1]}."


def _cost_of_springs(check: CheckResult) -> list[str]:
    assert isinstance(check.problem, PileDeflection)
    moments, deflections, findings = peak_gaps(check, "peak_moment"), peak_gaps(check, "peak_deflection"), []
    low = {
        name: gap for name, gap in moments.items() if name in _NAMED and gap < -check.settings.approximation_tolerance
    }
    if low:
        gaps = ", ".join(f"{name} by {percent(-gap)}" for name, gap in low.items())
        worst = max((abs(deflections.get(name, 0.0)) for name in low), default=0.0)
        findings.append(
            f"These spring models underestimate the continuum's peak moment, which is on the unsafe side: {gaps}. "
            f"Their peak deflections are within {percent(worst)} of it, so a good deflection says little of the moment."
        )
    for name in [name for name in moments if name not in low]:
        label = f"fd, on the case's {check.problem.foundation.model or 'given'} springs," if name == "fd" else name
        side = "above" if moments[name] > 0 else "below"
        findings.append(f"The peak moment by {label} is {percent(abs(moments[name]))} {side} the continuum's.")
    return findings


def _other_assumptions(problem: PileDeflection) -> list[dict[str, dict[str, object]]]:
    choices = {
        "model": ("the {} foundation", get_args(FoundationModel)),
        "end_shear": ('end_shear = "{}"', get_args(EndShear)),
        "shielding": ('shielding = "{}"', get_args(ShieldingRule) if len(problem.piles) > 1 else ()),
    }
    return [
        {phrase.format(word): {f"foundation.{key}": word} for word in words if word != getattr(problem.foundation, key)}
        for key, (phrase, words) in choices.items()
    ]


def _pictures(check: CheckResult) -> Sequence[Chart | Scene]:
    from .pictures import pile_pictures

    return pile_pictures(check)


def _fields(check: CheckResult) -> Mapping[str, Field]:
    from .scene import pile_fields

    return pile_fields(check)


DEFINITION: Definition[PileDeflection, PileShared] = Definition(
    title="Piles beside tunnels",
    signs="x runs to the right, y along the tunnels and depth z down from the pile heads. "
    "The free field, the deflection w and a head force are positive towards +x. "
    "The moment is M = -EI w'', positive with tension on the +x face, and the shear is dM/dz.",
    quantities=_QUANTITIES,
    methods=_METHODS,
    pairs=(Pair("fd", "fe", "verification"), *(Pair(name, "continuum", "approximation") for name in ("fd", *_NAMED))),
    shared=shared_inputs,
    floors=_floors,
    shares=_shares,
    leading=("peak_moment", "peak_deflection"),
    derived=_derived,
    cautions=lambda check: check.shared.warnings,
    findings=_findings,
    pictures=_pictures,
    chinese=CHINESE,
    fields=_fields,
    other_assumptions=_other_assumptions,
)
