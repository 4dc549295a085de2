#!/usr/bin/env python3
"""Times a solid rotor, a disc on a clamped shaft, in Whorl and in CalculiX (ccx), and on one rank against two.

    tools/benchmarks/solids.py peer       101 speeds in Whorl beside one in CalculiX, on one mesh; needs gmsh and ccx
    tools/benchmarks/solids.py ranks      one rank beside two, at about 250,000 unknowns
    tools/benchmarks/solids.py million    about a million unknowns, with the factor on disk
"""

import argparse
import math
import re
import tempfile
from pathlib import Path

from timing import run_whorl, timed

GEOMETRY = """SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.02, 0.15};
Cylinder(2) = {0, 0, 0.02, 0, 0, 0.48, 0.03};
BooleanUnion(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Physical Volume("steel") = {3};
Mesh.ElementOrder = 2;
"""
MATERIAL = """[materials.steel]
density = 7850
youngs_modulus = 206e9
poisson_ratio = 0.3
[[support]]
at = 0.5
fix = "all"
"""
CAMPBELL = """[[analysis]]
type = "campbell"
speeds = { from = "0 rad/s", to = "1000 rad/s", count = 101 }
modes = 12
"""
MODAL = '[[analysis]]\ntype = "modal"\nspeed = "1000 rad/s"\nmodes = 8\n'
SPIN = 300  # rad/s; CalculiX needs a speed below the first bending frequency
# CalculiX works in the rotating frame, and needs a linear static step before the frequency step.
STEPS = f"""*MATERIAL, NAME=STEEL
*ELASTIC
206e9, 0.3
*DENSITY
7850
*SOLID SECTION, ELSET=steel, MATERIAL=STEEL
*BOUNDARY
END, 1, 3
*STEP
*STATIC
*DLOAD
steel, CENTRIF, {SPIN**2}, 0, 0, 0, 0, 0, 1
*END STEP
*STEP, PERTURBATION
*FREQUENCY, STORAGE=YES
12
*END STEP
*STEP, PERTURBATION
*COMPLEX FREQUENCY, CORIOLIS
12
*END STEP
"""


def write_case(folder: Path, size: float, analysis: str) -> Path:
    (folder / "rotor.geo").write_text(GEOMETRY + f"Mesh.MeshSizeMax = {size};\n")
    timed(["gmsh", "-3", "rotor.geo", "-o", "rotor.msh"], folder)
    (folder / "case.toml").write_text('[rotor]\nmesh = "rotor.msh"\nlength_unit = "m"\n' + MATERIAL + analysis)
    return folder / "case.toml"


def write_calculix_deck(folder: Path) -> None:
    timed(["gmsh", "rotor.msh", "-save", "-o", "mesh.inp"], folder)
    head, rest = (folder / "mesh.inp").read_text().split("*NODE\n")
    node_text, elements = rest.split("*", 1)
    nodes = [[float(word) for word in line.split(",")] for line in node_text.splitlines()]
    lines = [f"{int(tag)}, {x:.12e}, {y:.12e}, {z:.12e}\n" for tag, x, y, z in nodes]  # it reads 20 characters at most
    clamped = [f"{int(tag)},\n" for tag, _, _, z in nodes if abs(z - 0.5) < 1e-9]
    deck = f"{head}*NODE\n{''.join(lines)}*{elements}*NSET, NSET=END\n{''.join(clamped)}{STEPS}"
    (folder / "peer.inp").write_text(deck)


def calculix_frequencies(folder: Path) -> list[float]:
    """In rad/s, in the rotating frame."""
    table = (folder / "peer.dat").read_text().split("E I G E N V A L U E   O U T P U T")[-1]
    return [float(value) for value in re.findall(r"^\s+\d+\s+(\S+E\S+)", table, re.MULTILINE)[:12]]


def against_calculix(folder: Path) -> None:
    case = write_case(folder, 0.0125, CAMPBELL)
    write_calculix_deck(folder)
    for cores in (1, 2):
        ours, summary = run_whorl(case, [], ranks=cores)
        theirs = timed(["ccx", "peer"], folder, {"OMP_NUM_THREADS": str(cores), "OPENBLAS_NUM_THREADS": str(cores)})
        lowest = summary["analyses"]["campbell"]["points"][SPIN // 10]["modes"][:6]
        seen_spinning = [2 * math.pi * m["frequency_hz"] - SPIN * round(m["whirl_index"]) for m in lowest]
        difference = max(min(abs(other / rate - 1) for other in calculix_frequencies(folder)) for rate in seen_spinning)
        print(
            f"{summary['model']['dofs']} unknowns, {cores} core(s): Whorl, 101 speeds, {ours.seconds:.1f} s; "
            f"CalculiX, one speed, {theirs.seconds:.1f} s; share {ours.seconds / theirs.seconds:.2f}; "
            f"the six lowest frequencies differ by {100 * difference:.2g} %"
        )


def across_ranks(folder: Path) -> None:
    case = write_case(folder, 0.0066, CAMPBELL)
    (one, summary), (two, _) = run_whorl(case, []), run_whorl(case, [], ranks=2)
    print(
        f"{summary['model']['dofs']} unknowns: one rank {one.seconds:.0f} s, {one.megabytes:.0f} MB; "
        f"two ranks {two.seconds:.0f} s; ratio {one.seconds / two.seconds:.2f}"
    )


def a_million(folder: Path) -> None:
    on_disk = ["--", "-mat_mumps_icntl_22", "1", "-mat_mumps_ooc_tmpdir", str(folder)]
    run, summary = run_whorl(write_case(folder, 0.00385, MODAL), on_disk)
    lowest = ", ".join(f"{mode['frequency_hz']:.2f}" for mode in summary["analyses"]["modal"]["modes"])
    print(f"{summary['model']['dofs']} unknowns: {run.seconds:.0f} s, {run.megabytes / 1024:.1f} GB; {lowest} Hz")


def main() -> None:
    benchmarks = {"peer": against_calculix, "ranks": across_ranks, "million": a_million}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("benchmark", choices=benchmarks)
    with tempfile.TemporaryDirectory() as folder:
        benchmarks[parser.parse_args().benchmark](Path(folder))


if __name__ == "__main__":
    main()
