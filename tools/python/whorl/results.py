"""The results folder of one run."""

import html
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy
import pandas
from numpy.typing import NDArray


def _follow(value: Any, steps: list[str]) -> Any:
    """The value at a path, in which * stands for every item of a list. What a run left empty stays None."""
    if not steps or value is None:
        return value
    if isinstance(value, list) and steps[0] == "*":
        return [_follow(item, steps[1:]) for item in value]
    if isinstance(value, list) and steps[0].isdigit() and int(steps[0]) < len(value):
        return _follow(value[int(steps[0])], steps[1:])
    for count in range(len(steps), 0, -1):  # a part's name may hold dots itself
        if isinstance(value, dict) and ".".join(steps[:count]) in value:
            return _follow(value[".".join(steps[:count])], steps[count:])
    known = ", ".join(value) if isinstance(value, dict) else "fewer items" if isinstance(value, list) else "no more"
    raise KeyError(f'the results have no "{steps[0]}" there; they have {known}')


class Results(Mapping[str, Any]):
    """Maps the name of each analysis to its part of summary.json. `Results(folder)` opens an earlier run."""

    def __init__(self, folder: str | Path, keep_alive: object = None) -> None:
        self.folder = Path(folder)
        self.summary: dict[str, Any] = json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))
        self._keep_alive = keep_alive  # a temporary folder lasts as long as its results

    def __getitem__(self, analysis: str) -> Any:
        if analysis not in self.summary["analyses"]:
            raise KeyError(f'no analysis named "{analysis}" was run; there are {", ".join(self)}')
        return self.summary["analyses"][analysis]

    def __iter__(self) -> Iterator[str]:
        return iter(self.summary["analyses"])

    def __len__(self) -> int:
        return len(self.summary["analyses"])

    @property
    def findings(self) -> list[dict[str, str]]:
        """Each with its severity and text, worst first."""
        return list(self.summary.get("findings", []))

    @property
    def requirements(self) -> dict[str, dict[str, Any]]:
        """Each with its value, and whether it is met."""
        return dict(self.summary.get("requirements", {}))

    def array(self, analysis: str, path: str) -> NDArray[numpy.float64]:
        """The numbers at a path such as "modes.*.frequency_hz". A missing number is NaN."""
        return numpy.array(_follow(self[analysis], path.split(".")), dtype=numpy.float64)

    def tables(self, analysis: str) -> list[str]:
        """The names of an analysis's tables."""
        self[analysis]  # raises KeyError for an unknown one
        return sorted(file.stem for file in (self.folder / analysis).glob("*.csv"))

    def table(self, analysis: str, name: str) -> pandas.DataFrame:
        """One of an analysis's CSV files. Its headings end in their unit."""
        if name not in self.tables(analysis):
            raise KeyError(f'"{analysis}" has no table "{name}"; it has {", ".join(self.tables(analysis))}')
        return pandas.read_csv(self.folder / analysis / f"{name}.csv")

    def __repr__(self) -> str:
        return f'<Whorl results of "{self.summary["title"]}": {", ".join(self)}>'

    def _repr_html_(self) -> str | None:
        """A notebook shows the report. The frame keeps its styles apart from the notebook's."""
        report = self.folder / "report.html"
        if not report.exists():
            return None
        page = html.escape(report.read_text(encoding="utf-8"))
        return f'<iframe srcdoc="{page}" style="width: 100%; height: 800px; border: 0"></iframe>'
