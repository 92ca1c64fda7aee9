"""Run the benchmarks, and exit 1 if a required ratio is missed or a part fails. docs/benchmarks.md gives the method."""

import argparse
import json
import sys
import traceback
from importlib import import_module

from contest import Row

PARTS = {
    "twin": "twin tunnels against NGSolve and stock scikit-fem",
    "lined": "a lined circle against NGSolve, and the cost of its verdict",
    "beams": "a jointed tunnel and a pile against OpenSeesPy",
    "pit": "a skew pit over a tunnel against a 3-D solid in NGSolve",
    "plastic": "a hole in ground that yields against OpenGeoSys and NGSolve, and the twin tunnels in clay",
    "continuum": "the cost of the Hangzhou verdict, with the continuum",
    "rings": "time and memory from 200 to 20,000 rings",
    "report": "a twin-tunnel run with its report against the first release; it needs the git history",
    "plastic_band": "whether fe-plastic's band covers its true error",
    "structures": "the cost of the verdicts on piles, walls and an advancing face",
    "scaling": "time and memory at ten times the usual size",
    "commands": "the wall time of whole commands; it needs two idle cores",
    "twin_fe_band": "whether the ground FE's band covers its true error",
    "buried_band": "whether the continuum's band covers a much finer model",
    "ring_solid": "the solid ring's answers, and its band",
}
# A part is the function `rows` of the module of its name, unless it is listed here.
FUNCTIONS = {"continuum": "commands.continuum_rows", "rings": "scaling.ring_rows", "report": "commands.report_rows"}
ON_REQUEST = ("scaling", "commands", "ring_solid")  # as are the studies of a band; every other part runs by default
DEFAULT = [name for name in PARTS if name not in ON_REQUEST and not name.endswith("_band")]


def main() -> int:
    parts = "\n".join(f"  {name:14}{purpose}" for name, purpose in (PARTS | {"all": "all of these"}).items())
    parser = argparse.ArgumentParser(
        "benchmarks/run", description=__doc__, epilog=f"parts:\n{parts}", formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"by default: {' '.join(DEFAULT)}")
    parser.add_argument("--json", action="store_true", help="list the rows that have a target, as JSON")
    options = parser.parse_args()
    chosen = list(PARTS) if "all" in options.parts else options.parts or DEFAULT
    if unknown := [name for name in chosen if name not in PARTS]:
        parser.error(f"{unknown[0]} is not a part; choose from {', '.join(PARTS)} or all")

    rows: list[Row] = []
    failed: list[str] = []
    for name in chosen:
        module, function = FUNCTIONS.get(name, f"{name}.rows").split(".")
        try:
            for row in getattr(import_module(module), function)():
                print(row, file=sys.stderr if options.json else sys.stdout, flush=True)
                rows.append(row)
        except Exception:  # a peer that cannot run must not cost the other parts' results
            traceback.print_exc()
            failed.append(name)
    if options.json:
        keys = ("name", "ratio", "target", "error", "peer_error")
        listed = [{key: getattr(row, key) for key in keys} for row in rows if row.target is not None]
        print(json.dumps(listed, indent=2, default=float))
    if failed:
        print(f"These parts failed, so some of their rows are missing: {', '.join(failed)}", file=sys.stderr)
    return int(bool(failed) or not all(row.met for row in rows))


if __name__ == "__main__":
    sys.exit(main())
