"""Times a tilting-pad bearing's equilibrium and synchronous coefficients at 20 speeds, in Whorl and in ROSS."""

import json
from pathlib import Path

from timing import run_whorl, timed

# Five pads of 60 deg with a preload of 0.5, loaded between two, in an oil of constant viscosity. All in SI units.
BEARING = {"diameter": 0.1, "length": 0.05, "clearance": 1e-4, "viscosity": 0.02, "load": 3000}
SPEEDS = [1000 + 250 * step for step in range(20)]  # rpm
CASE = """
[[bearing]]
type = "tilting_pad"
diameter = {diameter}
length = {length}
radial_clearance = {clearance}
viscosity = {viscosity}
pads = 5
pad_arc = "60 deg"
pad_preload = 0.5
first_pivot_angle = "306 deg"

[[analysis]]
type = "bearing"
load = {{ x = 0, y = -{load} }}

[[analysis]]
type = "sweep"
analysis = "bearing"
parameters = {{ "analysis.bearing.speed" = {speeds} }}
""".format(speeds=[f"{speed} rpm" for speed in SPEEDS], **BEARING)


def coefficients(options: list[str], repeats: int) -> tuple[float, float, list[float]]:
    """The time, the memory, and kxx, kyy, cxx and cyy at each speed."""
    run, summary = run_whorl(CASE, ["--only", "sweep", *options], repeats)
    rows = [row["results"] for row in summary["analyses"]["sweep"]["rows"]]
    values = [row[matrix][i][i] for row in rows for matrix in ("stiffness", "damping") for i in (0, 1)]
    return run.seconds, run.megabytes, values


def against_ross(python: str) -> None:
    converged = coefficients(["--set", "bearing.1.grid_refinement=4"], 1)[2]

    def error(values: list[float]) -> float:
        return 100 * max(abs(value / exact - 1) for value, exact in zip(values, converged))

    seconds, megabytes, ours = coefficients([], 5)
    print(f"Whorl: {seconds:.3g} s, {megabytes:.0f} MB; {error(ours):.2f} % from its grid four times as fine")
    peer = str(Path(__file__).with_name("ross_pads_peer.py"))
    for cells in (30, 30, 60):  # the first run compiles ROSS's kernels; 30 is its default
        run = timed([python, peer, json.dumps(BEARING | {"speeds": SPEEDS, "cells": cells})])
        theirs = json.loads(run.output.splitlines()[-1])
        ratio = run.seconds / seconds
        print(f"ROSS on {cells} x {cells} cells: {run}; {error(theirs):.2f} %; {ratio:.0f} times as long", flush=True)
