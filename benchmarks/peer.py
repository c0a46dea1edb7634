"""townwatt against PyPSA with HiGHS, on the same systems and to the same gap. Also a check of the optima."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import cases, measure


def main() -> None:
    measure.header(
        "Case", "townwatt", "PyPSA with HiGHS", "Times faster", "Peak memory, ours / PyPSA", "Costs differ by"
    )
    for span, table in (("month", cases.month()), ("year", cases.year())):
        for system in cases.SYSTEMS:
            with TemporaryDirectory() as folder:
                study = cases.write(Path(folder), table, system)
                ours, peer = measure.solve(study), measure.process("benchmarks.pypsa_model", study)
            assert ours.answer is not None
            ratio, differ = f"{peer.seconds / ours.seconds:.0f}", "no design from PyPSA"
            if peer.answer:
                off = ours.answer["total_annual_cost_eur"] / peer.answer["total_annual_cost_eur"] - 1
                assert abs(off) <= 5e-4, f"{span}-{system}: the optima differ by {off:.3%}"
                differ = f"{100 * off:+.4f} %"
            memory = f"{ours.peak_gb:.2f} / {peer.peak_gb:.2f} GB"
            measure.row(
                f"{span}-{system}", ours.time, peer.time, ratio if peer.answer else f"over {ratio}", memory, differ
            )
