#!/usr/bin/env python3
"""Runs the benchmarks, each beside its peer, and prints ratios, memory and how well the answers agree.

A peer that is missing is skipped by name. Without names, all but `million` run.
"""

import argparse
import shutil
import subprocess
import sys
from collections.abc import Callable

import air_films
import beams
import chatter
import ranks
import scaling
import solids
import studies
import tilting_pads
from timing import WHORL


def has_module(python: str, module: str) -> bool:
    check = f"import importlib.util, sys; sys.exit(importlib.util.find_spec('{module}') is None)"
    return shutil.which(python) is not None and subprocess.run([python, "-c", check], check=False).returncode == 0


def main() -> None:
    names = "start beams air_films pads chatter warm studies samples solids axisymmetric".split()
    names += "ranks oversubscribed scaling million".split()
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help=" ".join(names))
    parser.add_argument("--ross", default=sys.executable, metavar="PYTHON", help="one that has ross-rotordynamics")
    parser.add_argument("--openairbearing", default=sys.executable, metavar="PYTHON", help="one that has that package")
    parser.add_argument("--other-build", metavar="WHORL", help="another build, to time `whorl check` beside")
    options = parser.parse_args()
    if unknown := set(options.names) - set(names):
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")
    if not WHORL.exists():
        parser.error("build Whorl first, with tools/build")
    if shutil.which("time") is None:
        parser.error("install GNU time first, which is Debian's package `time`")

    gmsh = {"Gmsh (gmsh)": shutil.which("gmsh") is not None}
    calculix = gmsh | {"CalculiX (ccx)": shutil.which("ccx") is not None}
    benchmarks: dict[str, tuple[dict[str, bool], Callable[[], None]]] = {
        "start": ({}, lambda: beams.start(options.other_build)),
        "beams": ({"ROSS (--ross)": has_module(options.ross, "ross")}, lambda: beams.against_ross(options.ross)),
        "air_films": (
            {"openairbearing (--openairbearing)": has_module(options.openairbearing, "openairbearing")},
            lambda: air_films.against_openairbearing(options.openairbearing),
        ),
        "pads": ({"ROSS (--ross)": has_module(options.ross, "ross")}, lambda: tilting_pads.against_ross(options.ross)),
        "chatter": ({}, chatter.lobes),
        "warm": ({}, beams.warm_campbell),
        "studies": ({}, studies.examples),
        "samples": ({}, studies.samples),
        "solids": (calculix, solids.against_calculix),
        "axisymmetric": (calculix, solids.axisymmetric_against_calculix),
        "ranks": (gmsh, ranks.two_ranks),
        "oversubscribed": (gmsh, ranks.oversubscribed),
        "scaling": (gmsh, scaling.tenfold),
        "million": (gmsh, solids.a_million),
    }
    for name in options.names or names[:-1]:
        needs, benchmark = benchmarks[name]
        missing = [need for need, found in needs.items() if not found]
        print(f"\n{name}" + (f": skipped, for lack of {' and '.join(missing)}" if missing else ""), flush=True)
        if not missing:
            benchmark()


if __name__ == "__main__":
    main()
