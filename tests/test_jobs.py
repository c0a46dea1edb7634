"""The pool of workers, with real processes."""

import time
from contextlib import closing

import psutil
import pytest
from pytest import approx

from tests.studies import cost, march
from townwatt.analysis import sweeps
from townwatt.jobs import Pool
from townwatt.study.project import load


@pytest.fixture
def pool():
    with closing(Pool(2)) as workers:
        yield workers


def until(condition):
    for _ in range(12_000):
        if found := condition():
            return found
        time.sleep(0.01)
    pytest.fail("waited two minutes in vain")


def is_live_cbc(process):
    """A process can end between any two questions about it."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE and process.name().startswith("cbc")
    except psutil.NoSuchProcess:
        return False


def slow():
    """CBC needs many minutes for this."""
    return load("example:town").changed({"solver.name": "cbc"})


def cbc_processes():
    return list(filter(is_live_cbc, psutil.Process().children(recursive=True)))


def test_the_eleven_cases_are_seven_problems_on_the_history_and_none_is_solved_twice(pool):
    """Within one year both averages are the same, and at 100 % so is the individual strategy."""
    cases = sweeps.paper_cases(march().changed({"data.timezone": "UTC+01:00"}))
    tickets = [pool.submit(case) for case in cases]
    assert all(ticket.wait(300) for ticket in tickets)
    assert (len(tickets), pool.solves_started) == (11, 7)
    assert [ticket.result.study for ticket in tickets] == [case.study for case in cases]
    assert cost(tickets[2].result) == approx(17_131_957, rel=5e-4)
    assert pool.submit(
        cases[0].changed({"name": "Again", "strategy.level": 0.1, "scenarios": {"method": "history", "seed": 4}})
    ).done
    assert pool.solves_started == 7


def test_on_typical_periods_only_the_two_aggressive_cases_at_100_per_cent_coincide():
    cases = sweeps.paper_cases(march(scenarios={"method": "typical-days", "clusters": 3}))
    keys = [sweeps.problem_key(case) for case in cases]
    assert len(set(keys)) == 10
    assert keys[6] == keys[9]


def test_strategies_that_share_a_problem_each_get_their_own_diagnosis(pool):
    """Wind alone covers much of the month, but nothing in its calmest hour."""
    study = march(technologies={"wind": {"max_units": 12}})
    kinds = ("average-neutral", "individual-aggressive")
    tickets = [pool.submit(study.changed({"strategy": {"kind": kind, "level": 1}})) for kind in kinds]
    assert all(ticket.wait(120) for ticket in tickets)
    average, hourly = (ticket.result.diagnosis.highest_self_sufficiency for ticket in tickets)
    assert average > 0.3
    assert hourly == approx(0, abs=1e-6)


def test_cancel_ends_cbc_and_the_pool_goes_on(pool):
    ticket = pool.submit(slow())
    (cbc,) = until(cbc_processes)
    ticket.cancel()
    assert (ticket.done, ticket.result, ticket.error) == (True, None, None)
    until(lambda: not is_live_cbc(cbc))
    after = pool.submit(march())
    assert after.wait(120)
    assert after.result.status == "optimal"


def test_cancel_keeps_the_best_design_so_far(pool):
    """HiGHS finds a first design for this long before it has proved the best."""
    study = march(strategy={"kind": "individual-aggressive", "level": 0.9}, solver={"name": "highs", "gap": 1e-5})
    ticket = pool.submit(study)
    until(lambda: ticket.progress.decisions)
    ticket.cancel()
    ticket.cancel()  # an impatient second click loses nothing
    assert ticket.wait(120)
    assert ticket.result.status == "stopped"
    assert ticket.result.design.replay.meets_target
    assert ticket.result.lower_bound_eur <= 17_504_058 <= cost(ticket.result) + 2
    assert not pool.submit(study).done  # a stopped result is not handed out as the answer


def test_one_visitors_cancel_leaves_anothers_solve_running(pool):
    first, second = pool.submit(march()), pool.submit(march())
    first.cancel(keep_best=False)
    assert second.wait(120)
    assert (first.result, second.result.status, pool.solves_started) == (None, "optimal", 1)


def test_a_killed_worker_gives_a_message_and_is_replaced(pool):
    ticket = pool.submit(slow())
    (cbc,) = until(cbc_processes)
    cbc.parent().kill()
    cbc.kill()
    assert ticket.wait(60)
    assert "ended early" in ticket.error
    assert pool.submit(march()).wait(120)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"data.demand.column": "nope"}, "nope"), ({"grid.sell_eur_per_kwh": 0.5}, "Lower the selling price")],
)
def test_bad_input_comes_back_as_a_message(pool, changes, cause):
    ticket = pool.submit(march().changed(changes))
    assert ticket.wait(120)
    assert ticket.result is None
    assert cause in ticket.error
