"""The paper's claims, tested on our reconstruction of its model."""

import numpy as np

from ..bench import Bench
from ..paper import Claim, Outcome, judged
from ..trends import falls, proportional, rises
from .cases import RADIAL, STUDIES, peaks, rear_pile

_LAYER, _RADIAL = "the Vlasov layer that we assume", "the stiffer radial springs"


def _vlasov_fits_best(bench: Bench) -> Outcome:
    reference, _ = rear_pile(bench, "continuum")
    models = {
        _LAYER: ("feng-2022", {}),
        _RADIAL: ("fd", RADIAL),
        "Winkler": ("winkler", {}),
        "Pasternak": ("pasternak", {}),
    }
    gaps = {name: np.sqrt(np.mean((rear_pile(bench, *model)[0] - reference) ** 2)) for name, model in models.items()}
    holds = {name: gaps[name] < min(gaps["Winkler"], gaps["Pasternak"]) for name in (_LAYER, _RADIAL)}
    return judged(holds, {f"RMS distance with {name} (mm)": gap for name, gap in gaps.items()})


def _proportional(bench: Bench) -> Outcome:
    largest, _ = peaks(bench, 9)
    return judged(proportional(STUDIES[9].values, largest), {"Peak at 0.5 to 2.5 % (mm)": largest})


def _fades(bench: Bench) -> Outcome:
    largest, _ = peaks(bench, 10)
    return judged(falls(largest) and rises(np.diff(largest)), {"Peak at 6 to 10 m (mm)": largest})


def _moves_down(bench: Bench) -> Outcome:
    _, depths = peaks(bench, 11)
    return judged(rises(depths), {"Depth of the peak for H = 16 to 20 m (m)": depths})


def _grows(bench: Bench) -> Outcome:
    found = {_LAYER: peaks(bench, 11)[0], _RADIAL: peaks(bench, 11, radial=True)[0]}
    return judged(
        {name: rises(each) for name, each in found.items()},
        {f"Peak with {name} (mm)": each for name, each in found.items()},
    )


CLAIMS = (
    Claim(
        name="bridge-pile",
        text="The Vlasov model follows the bridge pile's measurements best.",
        figures=(6,),
        rule="None is possible.",
        test=lambda bench: Outcome("untestable", remark="Our copy lacks the case's inputs and its measurements."),
    ),
    Claim(
        name="vlasov-fits-best",
        text="Of the three foundations, Vlasov's lies nearest to an elastic continuum.",
        figures=(8,),
        rule="On the rear pile its RMS distance from our continuum is the smallest. The paper's springs are lost.",
        test=_vlasov_fits_best,
    ),
    Claim(
        name="proportional",
        text="The pile moves in proportion to the volume loss.",
        figures=(9,),
        rule="Peak over volume loss is constant to 0.1 %.",
        test=_proportional,
    ),
    Claim(
        name="fades",
        text="The pile moves less as it stands further from the tunnel, and the fall slows.",
        figures=(10,),
        rule="The peak falls, by less at each step. That is so without shielding too.",
        test=_fades,
    ),
    Claim(
        name="moves-down",
        text="The largest displacement moves down with the tunnel.",
        figures=(11,),
        rule="Its depth rises at each step.",
        test=_moves_down,
    ),
    Claim(
        name="grows",
        text="The largest displacement grows as the tunnel goes deeper.",
        figures=(11,),
        rule="It rises at each step. The paper's springs are lost.",
        test=_grows,
    ),
)
