"""How time and memory grow with the number of steps, for 90 % on average."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import cases, measure


def main() -> None:
    measure.header("Data", "Steps", "Whole process", "Against linear", "Without start-up", "Peak memory")
    per_step_s: tuple[float, float] | None = None
    for name, table in (
        ("A year of hours", cases.year()),
        ("A year of quarter-hours", cases.quarter_hours()),
        ("Ten years of hours", cases.years(10)),
    ):
        with TemporaryDirectory() as folder:
            run = measure.solve(cases.write(Path(folder), table))
        assert run.answer is not None
        assert (run.answer["status"], run.answer["solver"]) == ("optimal", "auto")
        own_s = (run.seconds / len(table), run.answer["seconds"] / len(table))
        per_step_s = per_step_s or own_s
        ratios = (f"{own / first:.2f}" for own, first in zip(own_s, per_step_s, strict=True))
        measure.row(name, f"{len(table):,}", run.time, *ratios, f"{run.peak_gb:.2f} GB")
