"""Times a porous journal's load at 20 gaps in Whorl and in openairbearing.

The journal is off centre, so its film is two-dimensional. Errors are against Whorl on a grid four times as fine.
openairbearing's grid is refined until it is as accurate as Whorl's default one, or within 0.2 %.
"""

import json
from pathlib import Path

from timing import Run, run_whorl, timed

# openairbearing's own example journal, in SI units, with a permeability of the same order as its own.
JOURNAL = {
    "diameter": 0.05,
    "length": 0.089,
    "radial_clearance": 20e-6,
    "wall_thickness": 3e-3,
    "permeability": 1e-15,
    "supply_pressure": 0.41e6,
    "viscosity": 1.85e-5,
}
OFFSETS = [0.8e-6 * step for step in range(1, 21)]
PEER_GRIDS = [(14, 9), (20, 13), (28, 18), (40, 25), (56, 35), (80, 50), (112, 70), (160, 100)]
GOOD_ENOUGH = 2e-3


def whorl_loads(refinement: int, repeats: int) -> tuple[Run, list[float]]:
    lines = ["[[bearing]]", 'type = "aerostatic_porous"', "porosity = 0", f"grid_refinement = {refinement}"]
    lines += [f"{key} = {value}" for key, value in JOURNAL.items()]
    for index, offset in enumerate(OFFSETS):
        lines += ["[[analysis]]", f'name = "gap{index}"', 'type = "bearing"', f"displacement.x = {offset}"]
    run, summary = run_whorl("\n".join(lines), [], repeats)
    return run, [-analysis["force"][0] for analysis in summary["analyses"].values()]


def error(loads: list[float], exact: list[float]) -> float:
    return max(abs(load / other - 1) for load, other in zip(loads, exact, strict=True))


def against_openairbearing(python: str) -> None:
    peer = [python, str(Path(__file__).with_name("openairbearing_peer.py"))]
    exact = whorl_loads(refinement=4, repeats=1)[1]
    ours, loads = whorl_loads(refinement=1, repeats=5)
    print(f"gap sweep: Whorl {ours}, error {100 * error(loads, exact):.2g} %")
    timed([python, "-c", "import openairbearing"])  # so that no timed run compiles its modules
    for around, along in PEER_GRIDS:
        theirs = timed([*peer, json.dumps(JOURNAL | {"offsets": OFFSETS}), str(around), str(along)])
        answer = json.loads(theirs.output.splitlines()[-1])
        their_error = error(answer["loads"], exact)
        print(
            f"  openairbearing {answer['version']} on {around} x {along}: {theirs} "
            f"({answer['solve_s']:.1f} s after its imports), error {100 * their_error:.2g} %; "
            f"ratio {theirs.seconds / ours.seconds:.1f} ({answer['solve_s'] / ours.seconds:.1f})"
        )
        if their_error <= max(GOOD_ENOUGH, error(loads, exact)):
            break
