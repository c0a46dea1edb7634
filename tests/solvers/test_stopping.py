"""Progress, time limits and the fallback."""

import pytest
from pytest import approx

from tests.studies import cost, march, project, random_study, solved
from townwatt.analysis import design
from townwatt.solvers import Limits, interior

NEUTRAL = {"kind": "average-neutral", "level": 0.9}
KNOWN_EUR = 17_131_957


def test_every_report_brackets_the_optimum():
    reports = []
    design.solve(march(strategy=NEUTRAL), reports.append)
    assert all(report.bound_eur <= KNOWN_EUR + 1 and report.cost_eur >= KNOWN_EUR - 1 for report in reports)
    assert any(report.gap is None and report.bound_eur > 0 for report in reports)
    assert reports[-1].gap <= 5e-4
    assert any(part.units for part in reports[-1].capacities)


def test_at_the_time_limit_the_best_design_is_kept_and_marked(monkeypatch):
    """The clock runs out once there is a design. This tight a gap needs both neighbouring numbers of turbines."""
    reports = []
    out_of_time = property(lambda _: 0.0 if any(report.decisions for report in reports) else 60.0)
    monkeypatch.setattr(Limits, "seconds_left", out_of_time)
    result = design.solve(march(strategy={"kind": "none"}, solver={"gap": 1e-5}), reports.append)
    assert result.status == "stopped"
    assert result.lower_bound_eur < 16_334_998 - 200 < cost(result)
    assert result.design.replay.meets_target


def test_a_limit_too_short_for_any_design_shows_none(solver):
    result = solved(march(strategy=NEUTRAL, solver={"time_limit_s": 1e-3}), solver)
    assert (result.status, result.design, result.diagnosis) == ("stopped", None, None)


def test_a_cancelled_solve_is_finished_from_its_last_report():
    study, reports = march(strategy=NEUTRAL), []
    design.solve(study, reports.append)
    result = design.finish(study, next(report for report in reports if report.decisions))
    assert result.status == "stopped"
    assert cost(result) == approx(KNOWN_EUR, rel=5e-4)
    assert result.lower_bound_eur <= KNOWN_EUR


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_when_the_interior_point_fails_highs_takes_over_and_says_so(monkeypatch, seed):
    series, tables = random_study(seed, hours=48)
    study = project(series, **tables | {"strategy": {"kind": "none"}}).changed(
        {"grid.max_import_kw": None, "data.price": None}
    )
    expected_eur = cost(solved(study))
    monkeypatch.setattr(interior, "solve", lambda *_, **__: None)
    result = solved(study)
    assert (result.status, result.solver) == ("optimal", "highs")
    assert cost(result) == approx(expected_eur, rel=5e-4)
    assert "HiGHS took over" in result.notes[-1].text
