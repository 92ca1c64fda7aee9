"""Redraw the images of the manual and the README: python docs/pictures.py"""

from pathlib import Path

import matplotlib

from tunnelcheck.comparisons import cross_check
from tunnelcheck.comparisons.pictures.style import line_style, new_figure, tidy_axes
from tunnelcheck.comparisons.rendering.figure import draw_view, shades_of
from tunnelcheck.comparisons.rendering.surfaces import view_of

FOLDER = Path(__file__).parent / "images"
SKETCHED = (
    "twin-tunnels",
    "attitude-sand",
    "advancing-face",
    "wall-on-ground",
    "beam-point-load",
    "overcrossing-hangzhou",
    "ring-ningbo",
    "pile-group",
    "face-profile",
)


def headline() -> None:
    check, figure = cross_check("twin-tunnels"), new_figure(9, 2.7)
    field, troughs = figure.subplots(1, 2, width_ratios=(1.15, 1))
    view = view_of(next(each for each in check.definition.pictures(check) if each.name == "settlement-fe"))
    draw_view(field, view, flip=-1)
    field.set(xlabel="x (m)", ylabel="Depth (m)")
    figure.colorbar(shades_of(view), ax=field, shrink=0.7, label="Settlement (mm)")
    x = check.stations["surface"].stations
    settlement = {name: 1e3 * each.profiles["surface"]["settlement"] for name, each in check.solutions.items()}
    for place, name in enumerate(("series", "zhang-2019", "superposition", "peck", "verruijt-booker")):
        troughs.plot(x, settlement[name], label=name, **line_style(place))
    troughs.plot(x[::8], settlement["fe"][::8], "o", color="black", fillstyle="none", markersize=4, label="fe")
    troughs.set(xlim=(-36, 24), ylim=(55, -2), xlabel="x (m)", ylabel="Surface settlement (mm)")
    troughs.legend(frameon=False, fontsize=8, loc="lower left")
    tidy_axes(troughs)
    figure.savefig(FOLDER / "twin-tunnels.png", dpi=120, bbox_inches="tight")


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    headline()
    matplotlib.rcParams["svg.hashsalt"] = "tunnelcheck"
    for example in SKETCHED:
        check = cross_check(example)
        path = FOLDER / f"{check.problem.problem}-sketch.svg"
        check.figures()["sketch"].savefig(path, bbox_inches="tight", metadata={"Date": None})
