"""Times a disc on a clamped shaft, as a solid and as an axisymmetric body, in Whorl and in CalculiX (ccx)."""

import math
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from timing import median, run_whorl, timed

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
SECTIONS = """[rotor]
model = "axisymmetric"
[[shaft]]
length = 0.02
outer_diameter = 0.3
material = "steel"
[[shaft]]
length = 0.48
outer_diameter = 0.06
material = "steel"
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


@contextmanager
def meshed_case(size: float, analysis: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "rotor.geo").write_text(GEOMETRY + f"Mesh.MeshSizeMax = {size};\n")
        timed(["gmsh", "-3", "rotor.geo", "-o", "rotor.msh"], folder)
        (folder / "case.toml").write_text('[rotor]\nmesh = "rotor.msh"\nlength_unit = "m"\n' + MATERIAL + analysis)
        yield folder / "case.toml"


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


def compare_on(cores: int, case: Path) -> None:
    threads = {"OMP_NUM_THREADS": str(cores), "OPENBLAS_NUM_THREADS": str(cores)}
    # A shared machine's speed drifts, so the two programs take turns.
    turns = [(*run_whorl(case, [], ranks=cores), timed(["ccx", "peer"], case.parent, threads)) for _ in range(5)]
    ours, summary, theirs = median([turn[0] for turn in turns]), turns[0][1], median([turn[2] for turn in turns])
    lowest = summary["analyses"]["campbell"]["points"][SPIN // 10]["modes"][:6]
    seen_spinning = [2 * math.pi * m["frequency_hz"] - SPIN * round(m["whirl_index"]) for m in lowest]
    rates = calculix_frequencies(case.parent)
    difference = max(min(abs(other / rate - 1) for other in rates) for rate in seen_spinning)
    print(
        f"{summary['model']['dofs']} unknowns, {cores} core(s): Whorl, 101 speeds, {ours}; "
        f"CalculiX, one speed, {theirs}; share {ours.seconds / theirs.seconds:.2f}; "
        f"the six lowest frequencies differ by {100 * difference:.2g} %"
    )


def against_calculix() -> None:
    with meshed_case(0.0125, CAMPBELL) as case:
        write_calculix_deck(case.parent)
        for cores in (1, 2):
            compare_on(cores, case)


def axisymmetric_against_calculix() -> None:
    """The error is that of the twelve modes at the top speed, against a much finer mesh."""
    text = SECTIONS + MATERIAL + CAMPBELL
    with meshed_case(0.0125, CAMPBELL) as case:
        write_calculix_deck(case.parent)
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        # A shared machine's speed drifts, so the two programs take turns.
        turns = [(*run_whorl(text, [], repeats=3), timed(["ccx", "peer"], case.parent, threads)) for _ in range(5)]
    ours, summary, theirs = median([turn[0] for turn in turns]), turns[0][1], median([turn[2] for turn in turns])
    refine = ["--set", "rotor.mesh_size=4 mm", "--set", "rotor.corner_size=0.01 mm", "--set", "analysis.modal.modes=12"]
    fine = run_whorl(SECTIONS + MATERIAL + MODAL, refine)[1]["analyses"]["modal"]["modes"]
    modes = summary["analyses"]["campbell"]["points"][-1]["modes"]
    error = max(abs(own["frequency_hz"] / best["frequency_hz"] - 1) for own, best in zip(modes, fine, strict=True))
    print(
        f"{summary['model']['dofs']} unknowns: Whorl, 101 speeds, {ours}; CalculiX, one speed, {theirs}; "
        f"share {ours.seconds / theirs.seconds:.3f}; largest error {100 * error:.2g} %"
    )


def a_million() -> None:
    with meshed_case(0.00385, MODAL) as case:
        on_disk = ["--", "-mat_mumps_icntl_22", "1", "-mat_mumps_ooc_tmpdir", str(case.parent)]
        ways: dict[str, list[str]] = {"in memory": [], "factor on disk": on_disk}
        for title, options in ways.items():
            run, summary = run_whorl(case, options)
            lowest = ", ".join(f"{mode['frequency_hz']:.4f}" for mode in summary["analyses"]["modal"]["modes"])
            print(f"{summary['model']['dofs']} unknowns, {title}: {run}; {lowest} Hz", flush=True)
