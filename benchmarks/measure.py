"""Run the benchmarks, and exit 1 if a required ratio is missed. docs/benchmarks.md gives the method."""

import argparse
import json
import sys
from importlib import import_module

from contest import Row

PARTS = {
    "twin": "twin tunnels against NGSolve and stock scikit-fem",
    "lined": "a lined circle against NGSolve, and the cost of its verdict",
    "beams": "a jointed tunnel and a pile against OpenSeesPy",
    "pit": "a skew pit over a tunnel against a 3-D solid in NGSolve",
    "plastic": "a hole in ground that yields against OpenGeoSys and NGSolve, and the twin tunnels in clay",
    "plastic_band": "whether fe-plastic's band covers its true error",
    "scaling": "time and memory at ten times the usual size",
    "commands": "the wall time of whole commands; it needs two idle cores",
    "twin_fe_band": "whether the ground FE's band covers its true error",
    "buried_band": "whether the continuum's band covers a much finer model",
    "ring_solid": "the solid ring's answers, and its band",
}
AGAINST_PEERS = ["twin", "lined", "beams", "plastic"]


def main() -> int:
    parts = "\n".join(f"  {name:14}{purpose}" for name, purpose in (PARTS | {"all": "all of these"}).items())
    parser = argparse.ArgumentParser(
        "benchmarks/run", description=__doc__, epilog=f"parts:\n{parts}", formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"by default: {' '.join(AGAINST_PEERS)}")
    parser.add_argument("--json", action="store_true", help="list the rows that have a target, as JSON")
    options = parser.parse_args()
    chosen = list(PARTS) if "all" in options.parts else options.parts or AGAINST_PEERS
    if unknown := [name for name in chosen if name not in PARTS]:
        parser.error(f"{unknown[0]} is not a part; choose from {', '.join(PARTS)} or all")

    rows: list[Row] = []
    for name in chosen:
        for row in import_module(name).rows():
            print(row, file=sys.stderr if options.json else sys.stdout, flush=True)
            rows.append(row)
    if options.json:
        keys = ("name", "ratio", "target", "error", "peer_error")
        print(
            json.dumps([{key: getattr(row, key) for key in keys} for row in rows if row.target is not None], indent=2)
        )
    return int(not all(row.met for row in rows))


if __name__ == "__main__":
    sys.exit(main())
