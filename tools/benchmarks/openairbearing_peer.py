"""Solves a porous journal with openairbearing 0.2, for comparison. Takes the JSON of air_films.py and a grid's size."""

import json
import sys
import time

import numpy as np
import openairbearing


def main() -> None:
    if not hasattr(openairbearing, "solve_bearing_fem_2d"):
        sys.exit("this script needs openairbearing 0.2 or later, and so Python 3.12 or later")
    spec, around, along = json.loads(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    start = time.perf_counter()
    bearing = openairbearing.JournalBearing(
        bore_diameter=spec["diameter"] + spec["radial_clearance"],
        shaft_diameter=spec["diameter"] - spec["radial_clearance"],
        xa=spec["length"],
        hp=spec["wall_thickness"],
        kappa=spec["permeability"],
        ps=spec["supply_pressure"],
        mu=spec["viscosity"],
        nx=along,
        ny=around,
        nh=len(spec["offsets"]),
        eccentricity_sweep=np.array(spec["offsets"]),
    )
    loads = openairbearing.solve_bearing_fem_2d(bearing).w
    answer = {"version": openairbearing.__version__, "solve_s": time.perf_counter() - start, "loads": loads.tolist()}
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
