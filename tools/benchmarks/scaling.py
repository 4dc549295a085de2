"""How time and memory grow with ten times the work."""

import math
import tempfile
from pathlib import Path

from chatter import ONE_MODE
from solids import CAMPBELL, MATERIAL, SECTIONS, meshed_case
from studies import SAMPLES, STATIC
from tilting_pads import CASE as PADS
from timing import run_whorl, shipped

CAMPBELL_OF = 'type = "campbell"\nmodes = 12\nspeeds = {{ from = "0 rpm", to = "60000 rpm", count = {} }}\n'
TRANSIENT_OF = 'type = "transient"\nspeed = "{} rpm"\nduration = {}\nframes = 0\n'
FIT = """
[[analysis]]
type = "frf"
input = "tip"
frequencies = {{ from = "500 Hz", to = "1500 Hz", count = {0} }}
measured = [{{ name = "hammer", file = "{0}.csv" }}]

[[analysis]]
type = "fit"
analysis = "frf"
parameters."bearing.1.kxx" = {{ from = 1e6, to = 2e6 }}
"""


def compare_sizes(title: str, usual: Path | str, tenfold: Path | str) -> None:
    (small, few), (large, many) = run_whorl(usual, [], repeats=3), run_whorl(tenfold, [])
    unknowns = [summary["model"]["dofs"] for summary in (few, many)]
    print(
        title + (f", {unknowns[0]} to {unknowns[1]} unknowns" if unknowns[0] != unknowns[1] else "")
        + f": {small} to {large}; time x {large.seconds / small.seconds:.1f}, "
        f"memory x {large.megabytes / small.megabytes:.1f}",
        flush=True,
    )


def dynamics() -> None:
    beam = shipped("milling_spindle", CAMPBELL_OF.format(101))
    meshes = (beam.replace("[[shaft]]", f"[[shaft]]\nelements = {count}") for count in (20, 200))
    compare_sizes("beam elements", *meshes)
    compare_sizes("101 to 1001 speeds", beam, shipped("milling_spindle", CAMPBELL_OF.format(1001)))
    steps = (shipped("milling_spindle", TRANSIENT_OF.format(20000, span) + "time_step = 1e-5") for span in (1, 10))
    compare_sizes("100,000 to a million time steps", *steps)
    film = shipped("micro_spindle", CAMPBELL_OF.format(101))
    kind = 'type = "aerostatic_porous"'
    compare_sizes("nine times the film cells", film, film.replace(kind, f"{kind}\ngrid_refinement = 3"))
    turns = (shipped("half_speed_whirl", TRANSIENT_OF.format(30000, count / 500)) for count in (30, 300))
    compare_sizes("30 to 300 turns on two air films", *turns)
    with meshed_case(0.0125, CAMPBELL) as usual, meshed_case(0.0054, CAMPBELL) as fine:
        compare_sizes("solid elements", usual, fine)


def bodies_and_bearings() -> None:
    heat = shipped("motor_spindle_axisymmetric", 'type = "thermal"\nspeed = "16000 rpm"\n')
    for title, text, fine in [
        ("axisymmetric elements", SECTIONS + MATERIAL + CAMPBELL, 0.003),
        ("heat on a half section", heat, 0.0014),
    ]:
        compare_sizes(title, *(text.replace("[rotor]", f"[rotor]\nmesh_size = {size}") for size in (0.0125, fine)))
    finer = PADS.replace("pads = 5", "pads = 5\ngrid_refinement = 3")
    compare_sizes("nine times the cells of tilting pads", PADS, finer)
    step = '[[analysis.duty]]\nshare = {}\nspeed = "{} rad/s"\nprobe = "jaws"\nx = {}\n'
    cycles = ("".join(step.format(1 / count, 50 + 200 * k / count, 5000 * k / count) for k in range(count))
              for count in (10, 100))
    compare_sizes("10 to 100 steps of a life on roller bearings",
                  *(shipped("lathe_spindle", 'type = "life"\nwarm = true\n' + cycle) for cycle in cycles))
    compare_sizes("200 to 2000 speeds of chatter", ONE_MODE, ONE_MODE.replace("count = 200", "count = 2000"))


def studies() -> None:
    static = shipped("milling_spindle", STATIC)
    samples = static + SAMPLES.format(parameter='"bearing.1.kxx".plus_minus = "20 %"')
    compare_sizes("200 to 2000 samples", *(samples.replace("samples = 1000", f"samples = {n}") for n in (200, 2000)))
    search = static + '[[analysis]]\nparameters."bearing.1.kxx" = { from = 1e7, to = 1e9 }\n'
    optimum = search + 'type = "optimise"\nmaximise = "sag.tip.stiffness_n_per_m"\nsamples = '
    compare_sizes("100 to 1000 designs before an optimum", optimum + "100", optimum + "1000")
    with tempfile.TemporaryDirectory() as folder:
        compare_sizes("300 to 3000 measured points of a fit", *(fit_case(Path(folder), n) for n in (300, 3000)))


def fit_case(folder: Path, points: int) -> Path:
    """The stiffness of one mass is fitted to its own exact receptance."""
    rates = [2 * math.pi * (500 + 1000 * k / points) for k in range(points)]
    values = [1 / complex(1.4e6 - 0.03993 * rate**2, 5.089 * rate) for rate in rates]
    rows = [f"{rate / (2 * math.pi)},{value.real},{value.imag}\n" for rate, value in zip(rates, values, strict=True)]
    (folder / f"{points}.csv").write_text("frequency (Hz),real (m/N),imaginary (m/N)\n" + "".join(rows))
    case = folder / f"{points}.toml"
    case.write_text(ONE_MODE.split("[[analysis]]")[0] + FIT.format(points))
    return case


def tenfold() -> None:
    dynamics()
    bodies_and_bearings()
    studies()
