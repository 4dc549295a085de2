"""How time and memory grow with the ranks, and with ten times the work."""

from pathlib import Path

from solids import CAMPBELL, meshed_case
from timing import median, run_whorl, shipped

CAMPBELL_OF = 'type = "campbell"\nmodes = 12\nspeeds = {{ from = "0 rpm", to = "60000 rpm", count = {} }}\n'
TRANSIENT_OF = 'type = "transient"\nspeed = "{} rpm"\nduration = {}\nframes = 0\n'


def compare_ranks(title: str, case: Path | str, repeats: int) -> None:
    # In turns, since a shared machine's speed drifts.
    runs = [run_whorl(case, ["--only", "campbell"], ranks=ranks) for ranks in (1, 2) * repeats]
    one, two = ((median([run for run, _ in runs[first::2]]), runs[first][1]) for first in (0, 1))
    modes = [summary["analyses"]["campbell"]["points"][-1]["modes"] for _, summary in (one, two)]
    difference = max(abs(a["frequency_hz"] / b["frequency_hz"] - 1) for a, b in zip(*modes, strict=True))
    print(
        f"{title}, {one[1]['model']['dofs']} unknowns: one rank {one[0]}; two ranks {two[0]}; "
        f"ratio {one[0].seconds / two[0].seconds:.2f}; frequencies differ by {difference:.1g}"
    )


def across_ranks() -> None:
    with meshed_case(0.0066, CAMPBELL) as case:
        compare_ranks("solid", case, 3)
    compare_ranks("oil films, 101 speeds", shipped("grinding_spindle"), 5)
    compare_ranks("air films, 101 speeds", shipped("micro_spindle"), 5)
    compare_ranks("air films, 501 speeds", shipped("micro_spindle").replace("count = 101", "count = 501"), 5)


def compare_sizes(title: str, usual: Path | str, tenfold: Path | str) -> None:
    (small, few), (large, many) = run_whorl(usual, [], repeats=3), run_whorl(tenfold, [])
    unknowns = [summary["model"]["dofs"] for summary in (few, many)]
    print(
        title + (f", {unknowns[0]} to {unknowns[1]} unknowns" if unknowns[0] != unknowns[1] else "")
        + f": {small} to {large}; time x {large.seconds / small.seconds:.1f}, "
        f"memory x {large.megabytes / small.megabytes:.1f}"
    )


def tenfold() -> None:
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
