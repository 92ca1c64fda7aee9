"""Redraw the validity maps of the design formulas for linings: python docs/design_formula_maps.py"""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm

from tunnelcheck import cross_check, load_case
from tunnelcheck.comparisons.pictures.style import new_figure

FORMULAS = ("einstein-schwartz", "curtis", "muir-wood", "bedded-ring", "routine")
FLEXIBILITIES, K0S = np.geomspace(0.3, 3000, 13), np.linspace(0.3, 1.6, 14)
BOUNDS = (-50, -25, -10, -5, 5, 10, 25, 50)  # in per cent


def errors(interface: str) -> np.ndarray:
    """In per cent of the exact ring's peaks, by K0, flexibility ratio, moment or thrust, and formula."""
    case = load_case("lined-tunnel").with_values({"lining.interface": interface})
    modulus = case.soil.youngs_modulus / cross_check(case, methods="curtis").fact("flexibility_ratio")[0]

    def at(k0: float, flexibility: float) -> np.ndarray:
        point = case.with_values({"soil.k0": k0, "soil.youngs_modulus": modulus * flexibility})
        methods = ("thick-ring", *FORMULAS)
        solutions = cross_check(point, methods=methods).solutions
        peaks = np.abs([[solutions[m].values.get(f"peak_{n}", np.nan) for m in methods] for n in ("moment", "thrust")])
        return 100 * (peaks[:, 1:] / peaks[:, :1] - 1)

    return np.array([[at(k0, flexibility) for flexibility in FLEXIBILITIES] for k0 in K0S])


if __name__ == "__main__":
    figure = new_figure(10, 7.4)
    panels = figure.subplots(4, len(FORMULAS), sharex=True, sharey=True)
    colours = {"cmap": colormaps["RdBu"], "norm": BoundaryNorm(BOUNDS, 256, extend="both")}
    for rows, interface in ((panels[:2], "bonded"), (panels[2:], "slip")):
        for row, name, maps in zip(rows, ("Moment", "Thrust"), errors(interface).transpose(2, 3, 0, 1), strict=True):
            row[0].set_ylabel(f"{name}, {interface}\n$K_0$")
            for axes, values in zip(row, maps, strict=True):
                axes.pcolormesh(np.log10(FLEXIBILITIES), K0S, values, **colours)
                if np.isnan(values).all():
                    axes.text(0.5, 0.5, "not given", ha="center", transform=axes.transAxes)
    for top, bottom, formula in zip(panels[0], panels[-1], FORMULAS, strict=True):
        top.set_title(formula, fontsize=10)
        bottom.set(xlabel="Flexibility ratio $F$", xticks=range(4), xticklabels=["1", "10", "10²", "10³"])
    figure.colorbar(panels[0, 0].collections[0], ax=panels, shrink=0.6, label="Error in the peak (%); red is unsafe")
    figure.savefig(Path(__file__).parent / "images" / "design-formula-maps.png", dpi=100)
