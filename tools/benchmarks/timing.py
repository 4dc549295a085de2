"""Times whole processes, for the benchmarks."""

import json
import os
import subprocess
import tempfile
import time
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


def timed(command: list[str], folder: Path | None = None, environment: dict[str, str] | None = None) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=os.environ | (environment or {}), stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        if status != 0:
            raise RuntimeError(f"{' '.join(command)} failed:\n{output.read()[-2000:]}")
        return Run(seconds, usage.ru_maxrss / 1024, output.read())


def run_whorl(case: Path, options: list[str], repeats: int = 1, ranks: int = 1) -> tuple[Run, dict[str, Any]]:
    """The run of median time, and its summary."""
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as folder:
        runs = [timed([*launcher, str(WHORL), "run", str(case), "-o", folder, "-q", *options]) for _ in range(repeats)]
        summary = json.loads((Path(folder) / "summary.json").read_text())
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2], summary
