"""Solves a porous journal with openairbearing, for comparison. Takes the JSON of air_films.py and a grid's size."""

import inspect
import json
import sys
import time
from importlib.metadata import version

import numpy as np
import openairbearing


def repair_stencil() -> None:
    """Release 0.1.8 swaps the gaps before and after a point around the journal, which puts the load a third off."""
    source = inspect.getsource(openairbearing.solvers.fdm_2d)
    marker = "    # Build the finite difference matrix"
    if marker not in source:
        sys.exit("this script is written for openairbearing 0.1.8")
    repair = "    eps_n, eps_s = [(epsilon + np.roll(epsilon, step, axis=0)) / 2 for step in (1, -1)]\n"
    exec(source.replace(marker, repair + marker), vars(openairbearing.solvers))


def main() -> None:
    repair_stencil()
    spec, around, along = json.loads(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    offsets = np.array(spec["offsets"])
    start = time.perf_counter()
    bearing = openairbearing.JournalBearing(
        xa=spec["diameter"] / 2,
        ya=spec["length"],
        hp=spec["wall_thickness"],
        ps=spec["supply_pressure"],
        mu=spec["viscosity"],
        nx=around,
        ny=along,
        nh=len(offsets),
    )
    bearing.kappa = spec["permeability"]
    # Its own steps do not match its points, which costs it an order of accuracy. These do.
    bearing.dx = 2 * np.pi / around
    bearing.dy = spec["length"] / (along - 1)
    bearing.theta = bearing.dx * np.arange(around)
    bearing.e = offsets
    bearing.clearance = spec["radial_clearance"] - offsets[None, None, :] * np.cos(bearing.theta)[:, None, None]
    loads = openairbearing.solve_bearing(bearing, "numeric2d").w
    answer = {"version": version("openairbearing"), "solve_s": time.perf_counter() - start, "loads": loads.tolist()}
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
