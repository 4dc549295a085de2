"""Times cases/milling_spindle.toml in Whorl and in ROSS, in turns, and compares their answers."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from timing import ROOT, WHORL, Run, beside_beam_campbell, mean, median, run_whorl, shipped, timed

# The same rotor for ROSS, in SI units, on the 60 elements that bring it within 0.2 % of converged.
ROTOR = {
    "density": 7810,
    "youngs_modulus": 211e9,
    "shear_modulus": 81.2e9,
    "sections": [
        (0.06, 0.04, 0.012, 6),
        (0.04, 0.08, 0.03, 4),
        (0.12, 0.07, 0.03, 12),
        (0.2, 0.064, 0.03, 20),
        (0.12, 0.055, 0.03, 12),
        (0.06, 0.045, 0.03, 6),
    ],
    "disks": [(0.32, 6, 0.011, 0.02), (0.6, 0.8, 0.0008, 0.00045)],
    "bearings": [(z, 2e8, 1.8e8, 4000) for z in (0.1, 0.15)] + [(z, 1.2e8, 1.08e8, 2500) for z in (0.5, 0.54)],
    "unbalance_at": (0.32, 1e-5),
    "modes": 12,
    "campbell": (0, 60000, 101),
    "unbalance": (60, 60000, 1000),
    "transient": (20000, 0.5, 50000),  # rpm, seconds, steps
}
TRANSIENT = 'type = "transient"\nspeed = "20000 rpm"\nduration = 0.5\ntime_step = 1e-5\nframes = 0\nstart = "centred"\n'

# Analyses with computed bearings, which are set beside the time of ROSS's Campbell diagram on constant ones.
COMPUTED: list[tuple[str, ...]] = [
    ("micro_spindle", "campbell"),
    ("grinding_spindle", "campbell"),
    ("grinding_spindle", "campbell", "--set", "gravity=[0, -9.81, 0]"),  # its two journals then need a solve each
    ("motor_spindle_thermal", "warm_up"),
    ("motor_spindle_thermal", "warm_campbell"),
]


def run_ross(python: str, work: str, method: str, each_second: Callable[[], None]) -> tuple[Run, dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder) / "rotor.json"
        spec.write_text(json.dumps(ROTOR))
        command = [python, str(Path(__file__).with_name("ross_peer.py")), str(spec), work, method]
        run = timed(command, each_second=each_second)
    return run, json.loads(run.output.splitlines()[-1])


def difference(work: str, ours: dict[str, Any], theirs: list[float]) -> float:
    """In the six lowest frequencies at top speed, in the tip's amplitude against its peak, or in its last orbit."""
    if work == "campbell":
        lowest = [mode["frequency_hz"] for mode in ours["points"][-1]["modes"][:6]]
        return float(max(min(abs(other / hz - 1) for other in theirs) for hz in lowest))
    tip = ours["probes"]["tip"]["x"]
    if work == "transient":
        return float(abs(theirs[0] / tip["amplitude_m"] - 1))
    return float(max(abs(a - b) for a, b in zip(tip["amplitude_m"], theirs, strict=True)) / max(tip["amplitude_m"]))


def compare_with_ross(python: str, work: str, method: str = "") -> None:
    """Whorl runs in the pauses of ROSS's run. Beside the Campbell diagram, the computed cases take turns too."""
    case = shipped("milling_spindle", TRANSIENT if work == "transient" else None)
    own: list[tuple[Run, dict[str, Any]]] = []
    computed: dict[tuple[str, ...], list[Run]] = {task: [] for task in COMPUTED if work == "campbell"}

    def take_turn() -> None:
        own.append(run_whorl(case, ["--only", work]))
        if computed:
            task = min(computed, key=lambda other: len(computed[other]))
            computed[task].append(run_whorl(shipped(task[0]), ["--only", *task[1:]])[0])

    theirs, answer = run_ross(python, work, method, take_turn)
    ours = mean([run for run, _ in own])
    print(
        f"{work} {method}".strip() + f": Whorl {ours}, over {len(own)} runs; ROSS {answer['version']} {theirs}; "
        f"ratio {theirs.seconds / ours.seconds:.0f}; "
        f"answers differ by {100 * difference(work, own[0][1]['analyses'][work], answer['values']):.2g} %",
        flush=True,
    )
    for task, runs in computed.items():
        print(f"  {' '.join(task)}: {mean(runs)}, {mean(runs).seconds / theirs.seconds:.3f} of ROSS's time above")


def against_ross(python: str) -> None:
    timed([python, "-c", "import ross"])  # so that no timed run compiles its modules
    print(f"ROSS's imports alone: {timed([python, '-c', 'import ross'])}")
    for work, method in [("campbell", ""), ("unbalance", ""), ("transient", "default"), ("transient", "newmark")]:
        compare_with_ross(python, work, method)


def warm_campbell() -> None:
    beside_beam_campbell("motor_spindle.toml, warm_campbell", shipped("motor_spindle"), ["--only", "warm_campbell"], 5)


def start(other_build: str | None) -> None:
    programs = [str(WHORL), *([other_build] if other_build else [])]
    case = str(ROOT / "cases" / "milling_spindle.toml")
    turns = [[timed([program, "check", case]) for program in programs] for _ in range(41)]
    runs = [median(list(own)) for own in zip(*turns, strict=True)]
    for program, run in zip(programs, runs, strict=True):
        print(f"{program} check: {run}; {run.seconds / runs[-1].seconds:.2f} of the last")
