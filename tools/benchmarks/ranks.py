"""What a second rank gains, and whether more ranks than cores give the same results."""

from pathlib import Path
from typing import Any

from solids import CAMPBELL, meshed_case
from timing import median, run_whorl, shipped


def difference(a: dict[str, Any], b: dict[str, Any]) -> float:
    """The largest, in the frequencies of all modes at all speeds."""
    points = zip(*(summary["analyses"]["campbell"]["points"] for summary in (a, b)), strict=True)
    modes = [pair for own, other in points for pair in zip(own["modes"], other["modes"], strict=True)]
    return float(max(abs(own["frequency_hz"] / other["frequency_hz"] - 1) for own, other in modes))


def compare_ranks(title: str, case: Path | str, repeats: int) -> None:
    """By Amdahl's law, two ranks take the serial share of one rank's time, and half of the rest."""
    # In turns, since a shared machine's speed drifts.
    runs = [run_whorl(case, ["--only", "campbell"], ranks=ranks) for ranks in (1, 2) * repeats]
    one, two = (median([run for run, _ in runs[first::2]]) for first in (0, 1))
    print(
        f"{title}, {runs[0][1]['model']['dofs']} unknowns: one rank {one}; two ranks {two}; "
        f"ratio {one.seconds / two.seconds:.2f}; serial share {2 * two.seconds / one.seconds - 1:.2f}; "
        f"frequencies differ by {difference(runs[0][1], runs[1][1]):.1g}",
        flush=True,
    )


def two_ranks() -> None:
    with meshed_case(0.0066, CAMPBELL) as case:
        compare_ranks("solid", case, 3)
    oil, air = shipped("grinding_spindle"), shipped("micro_spindle")
    loaded = "gravity = [0, -9.81, 0]\n" + oil
    for title, text in [("oil films", oil), ("loaded oil films", loaded), ("air films", air)]:
        compare_ranks(f"{title}, 101 speeds", text, 5)
        compare_ranks(f"{title}, 1001 speeds", text.replace("count = 101", "count = 1001"), 3)


def oversubscribed() -> None:
    with meshed_case(0.0125, CAMPBELL) as solid:
        cases: dict[str, Path | str] = {"solid": solid}
        cases |= {name: shipped(name) for name in ("milling_spindle", "grinding_spindle", "micro_spindle")}
        for title, case in cases.items():
            alone, four, eight = (run_whorl(case, ["--only", "campbell"], ranks=ranks)[1] for ranks in (1, 4, 8))
            print(f"{title}: 4 ranks differ by {difference(alone, four):.1g}, and 8 by {difference(alone, eight):.1g}")
