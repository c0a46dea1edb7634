"""Design a self-sufficient energy system.

These names are the whole Python interface; the submodules may change between releases.
"""

from os import PathLike
from typing import Any, Literal

from townwatt.errors import InputError, SolveError

__all__ = ["InputError", "SolveError", "solve"]


def solve(study: str | PathLike[str], *, solver: Literal["auto", "cbc", "highs"] | None = None) -> dict[str, Any]:
    """Solve a study file, or "example:town", and return what `townwatt solve --json` prints."""
    # Imported here so that `import townwatt`, and with it `townwatt --help`, stays quick.
    from townwatt.analysis import design, summary
    from townwatt.study.project import load

    project = load(study)
    return summary.as_json(design.solve(project.changed({"solver.name": solver}) if solver else project))
