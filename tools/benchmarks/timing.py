"""Times whole processes, for the benchmarks."""

import json
import os
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
WHORL = ROOT / "build" / "bin" / "whorl"


@dataclass
class Run:
    seconds: float
    megabytes: float  # the peak of the largest process
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def timed(
    command: list[str],
    folder: Path | None = None,
    environment: dict[str, str] | None = None,
    each_second: Callable[[], None] | None = None,
) -> Run:
    """The process is stopped after each second for `each_second` to run, which does not count as its time. A shared
    machine's speed changes within seconds, and in this way a short run and a long one meet the same changes.

    GNU time reads the peak memory, since Linux would count this script's own in that of a direct child."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            ["time", "--format", "\n%M", *command],
            cwd=folder,
            env=os.environ | (environment or {}),
            stdout=output,
            stderr=errors,
            start_new_session=each_second is not None,
        )
        paused = interrupt_until_end(process.pid, each_second) if each_second else 0
        status = process.wait()
        seconds = time.perf_counter() - start - paused
        output.seek(0)
        errors.seek(0)
        if status != 0:
            raise RuntimeError(f"{' '.join(command)} failed:\n{output.read()[-2000:]}{errors.read()[-2000:]}")
        return Run(seconds, int(errors.read().split()[-1]) * 1024 / 1e6, output.read())


def interrupt_until_end(pid: int, work: Callable[[], None]) -> float:
    """Returns the seconds for which the process and its group stood still."""
    paused = 0.0
    with open(os.pidfd_open(pid), "rb") as ended:
        while not select.select([ended], [], [], 1)[0]:
            os.killpg(pid, signal.SIGSTOP)
            start = time.perf_counter()
            try:
                work()
            finally:
                os.killpg(pid, signal.SIGCONT)
            paused += time.perf_counter() - start
    return paused


def mean(runs: list[Run]) -> Run:
    return Run(sum(run.seconds for run in runs) / len(runs), max(run.megabytes for run in runs), runs[0].output)


def median(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def run_whorl(case: Path | str, options: list[str], repeats: int = 1, ranks: int = 1) -> tuple[Run, dict[str, Any]]:
    """The run of median time, and its summary. `case` is a file, or the text of one."""
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as folder:
        file = case if isinstance(case, Path) else Path(folder) / "case.toml"
        if isinstance(case, str):
            file.write_text(case)
        runs = [timed([*launcher, str(WHORL), "run", str(file), "-o", folder, "-q", *options]) for _ in range(repeats)]
        summary = json.loads((Path(folder) / "summary.json").read_text())
    return median(runs), summary


def shipped(name: str, analysis: str | None = None) -> str:
    """The text of an example case, with these keys of an analysis in place of its own analyses."""
    text = (ROOT / "cases" / f"{name}.toml").read_text()
    return text if analysis is None else text.split("[[analysis]]")[0] + "[[analysis]]\n" + analysis


def beside_beam_campbell(name: str, case: Path | str, options: list[str], repeats: int = 1) -> Run:
    """Prints the time of a case as a multiple of that of the beam Campbell diagram, which runs before and after it."""
    beam = shipped("milling_spindle")
    before = run_whorl(beam, ["--only", "campbell"], 3)[0]
    run = run_whorl(case, options, repeats)[0]
    unit = (before.seconds + run_whorl(beam, ["--only", "campbell"], 3)[0].seconds) / 2
    print(f"{name}: {run}; {run.seconds / unit:.1f} times the beam Campbell diagram's {unit:.2f} s", flush=True)
    return run
