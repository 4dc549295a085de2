"""Runs the program `whorl`, and reads its results.

    results = whorl.run("spindle.toml", set={"bearing.front.kxx": "300 N/um"})
    results["modal"]["modes"][0]["frequency_hz"]
"""

from .errors import AnalysisError, InputError, WhorlError, WhorlWarning
from .program import run
from .results import Results

__all__ = ["AnalysisError", "InputError", "Results", "WhorlError", "WhorlWarning", "run"]
