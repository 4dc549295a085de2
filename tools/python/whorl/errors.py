"""What the package raises. Each carries Whorl's own message."""

from .results import Results


class WhorlError(Exception):
    """The program could not be started, or stopped without results."""


class InputError(WhorlError, ValueError):
    """The case, or a setting, must be corrected."""


class AnalysisError(WhorlError):
    """An analysis failed. `results` holds those that succeeded."""

    def __init__(self, message: str, results: Results | None = None) -> None:
        super().__init__(message)
        self.results = results


class WhorlWarning(UserWarning):
    """A danger or a warning that a run found."""
