"""Whole processes, timed from start to exit, with the peak memory of each one and its children."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import psutil

CAP_S = 900.0


@dataclass(frozen=True)
class Run:
    """`answer` is the JSON that the process printed, or None if it was ended at the cap."""

    seconds: float
    peak_gb: float
    answer: dict[str, Any] | None

    @property
    def time(self) -> str:
        return f"{self.seconds:.1f} s" if self.answer else f"over {self.seconds:.0f} s"


def process(*arguments: str | Path, cap_s: float = CAP_S) -> Run:
    with TemporaryFile() as output:
        started_s, peak_bytes = time.perf_counter(), 0
        child = psutil.Popen([sys.executable, "-m", *arguments], stdout=output, stderr=subprocess.DEVNULL)
        while child.poll() is None:
            with suppress(psutil.Error):
                family = [child, *child.children(recursive=True)]
                peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
                if time.perf_counter() - started_s > cap_s:
                    for member in family:
                        member.kill()
                    return Run(cap_s, peak_bytes / 1e9, None)
            time.sleep(0.05)
        seconds = time.perf_counter() - started_s
        if child.returncode:
            raise RuntimeError(f"python -m {' '.join(map(str, arguments))} exited with {child.returncode}")
        output.seek(0)
        text = output.read().decode()
    return Run(seconds, peak_bytes / 1e9, json.loads(text[text.index("{") :]))


def solve(study: Path, solver: str = "auto", repeats: int = 3, cap_s: float = CAP_S) -> Run:
    """The median of a few runs of `townwatt solve`."""
    runs = [process("townwatt", "solve", study, "--solver", solver, "--json", cap_s=cap_s) for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def header(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)
