"""Starts the program, on one rank or under MPI."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy
import tomli_w

from .errors import AnalysisError, InputError, WhorlError, WhorlWarning
from .results import Results

# Open MPI refuses root, and more ranks than cores, unless it is told; and it adds a banner to every failure.
_MPI_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_orte_execute_quiet": "1",
}


def _plain(value: Any, key: str = "") -> Any:
    """A value as TOML can hold it. A file gets its full path, since the case will lie in another folder."""
    if isinstance(value, (numpy.ndarray, numpy.generic)):
        return _plain(value.tolist(), key)
    if isinstance(value, Mapping):
        return {name: _plain(item, name) for name, item in value.items() if item is not None}
    if isinstance(value, (list, tuple, range)):
        return [_plain(item) for item in value]
    may_be_file = isinstance(value, str) and key not in ("name", "title") and (key == "file" or "." in value)
    if isinstance(value, os.PathLike) or (may_be_file and os.path.isfile(value)):
        return os.path.abspath(value)
    if not isinstance(value, (str, int, float)):
        raise InputError(f"{key}: a case cannot hold a {type(value).__name__}")
    return value


def _inline(value: Any) -> str:
    """A value as `--set` takes it."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_inline(name)} = {_inline(item)}" for name, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def _found(program: str | Path, advice: str) -> str:
    path = shutil.which(str(program))
    if path is None:
        raise WhorlError(f"{program} is not on the PATH; {advice}")
    return path


def _execute(command: list[str]) -> tuple[int, str]:
    """The exit status and the error stream. After Ctrl-C, the program first writes what it has."""
    with subprocess.Popen(
        command,
        env=_MPI_SETTINGS | dict(os.environ),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,  # a terminal's Ctrl-C then reaches it only once, from here
    ) as process:
        try:
            errors = process.communicate()[1]
        except KeyboardInterrupt:
            process.send_signal(signal.SIGINT)
            try:
                process.communicate()
            finally:
                process.terminate()  # after a second Ctrl-C
            raise
    return process.returncode, errors.strip()


def run(
    case: str | os.PathLike[str] | Mapping[str, Any],
    *,
    set: Mapping[str, Any] | None = None,
    only: str | Sequence[str] = (),
    ranks: int = 1,
    output: str | os.PathLike[str] | None = None,
    report: bool = True,
    plugin_paths: Sequence[str | os.PathLike[str]] = (),
    program: str | Path = "whorl",
) -> Results:
    """Runs a case file, or a dict with the keys of one, whose paths count from the working folder.

    `set` changes keys, and `only` picks analyses. Without `output`, the results go into a temporary folder that lasts
    as long as they do. Each danger or warning that the run finds is issued as a WhorlWarning.
    """
    if ranks < 1:
        raise InputError(f"ranks is {ranks}; expected 1 or more")
    scratch = tempfile.TemporaryDirectory(prefix="whorl-")
    folder = Path(scratch.name, "results") if output is None else Path(output).absolute()
    if isinstance(case, Mapping):
        text = tomli_w.dumps(_plain(case))
        case = Path(scratch.name, "case.toml")
        case.write_text(text, encoding="utf-8")

    command = [_found("mpirun", "install Open MPI, or use one rank"), "-n", str(ranks)] if ranks > 1 else []
    command += [_found(program, "install Whorl, or pass its path as program="), "run", os.path.abspath(case)]
    command += ["-o", str(folder), "--quiet"] + ([] if report else ["--no-report"])
    for key, value in (set or {}).items():
        command += ["--set", f"{key}={_inline(_plain(value, key))}"]
    for name in [only] if isinstance(only, str) else only:
        command += ["--only", name]
    for path in plugin_paths:
        command += ["--plugin-path", os.fspath(path)]

    summary = folder / "summary.json"
    earlier = summary.stat().st_mtime_ns if summary.exists() else None
    status, errors = _execute(command)
    if status not in (0, 1) or not summary.exists() or summary.stat().st_mtime_ns == earlier:
        scratch.cleanup()
        raise (InputError if status == 2 else WhorlError)(errors or f"the program stopped with status {status}")
    results = Results(folder, scratch)
    if status == 1:
        failures = [f"{name} failed: {own['error']}" for name, own in results.items() if own["status"] == "failed"]
        raise AnalysisError("\n".join(failures) or errors, results)
    for finding in results.findings:
        if finding["severity"] != "note":
            warnings.warn(f"{finding['severity']}: {finding['text']}", WhorlWarning, stacklevel=2)
    return results
