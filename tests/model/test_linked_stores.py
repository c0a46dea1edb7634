"""Stores linked through the real sequence of typical days."""

import numpy as np
import pytest
from pytest import approx

from tests.studies import by_hand, cost, project, random_series, sizes, solved, source, store

# Three sunny days, then three dark ones, at 1 kW. Only a store that spans days can be self-sufficient.
SEASONS = {"demand": [1] * 144, "pv": [0.5] * 72 + [0] * 72}
TWO_DAYS = {"method": "typical-days", "clusters": 2, "members": 1, "extremes": False}


def seasons(**scenarios):
    plant = {"pv_roof": source(100), "hydrogen": store()}
    return by_hand(SEASONS, plant, strategy={"kind": "full"}, scenarios=TWO_DAYS | scenarios)


def test_days_on_their_own_cannot_bridge_a_season():
    result = solved(seasons(repair=True))
    assert result.status == "infeasible"
    assert "cannot be met on these typical days" in result.diagnosis.text
    assert "Try the whole history first" in result.diagnosis.text


def test_linked_days_size_the_store_for_the_whole_dark_spell(solver):
    result = solved(seasons(link_stores=True), solver)
    expected = {"pv_roof_kw": 4, "hydrogen_kwh": 72, "hydrogen_charge_kw": 1, "hydrogen_discharge_kw": 1}
    assert sizes(result) == approx(expected, rel=3e-5)
    assert result.design.replay.meets_target


@pytest.mark.parametrize("seed", range(4))
def test_with_every_day_drawn_linking_equals_the_whole_history(seed):
    """Heavy self-discharge makes any error in how a start level fades show."""
    series = random_series(np.random.default_rng(seed), 120, 100)
    battery = {"self_discharge_per_month": 0.99, "invest_eur_per_kwh": 100}
    technologies = {"pv_farm": {}, "biogas": {"max_kw": 30, "fixed_upkeep_eur_per_year": 0}, "battery": battery}
    whole = project(series, technologies=technologies, strategy={"kind": "full"}, solver={"gap": 1e-5})
    linked = whole.changed({"scenarios": TWO_DAYS | {"members": 5, "link_stores": True}})
    assert cost(solved(linked)) == approx(cost(solved(whole)), rel=5e-5)


@pytest.mark.parametrize("seed", range(4))
def test_limits_hold_in_every_real_hour(seed):
    """The data is three day shapes in a random order, so the design must work on it with no slack at all."""
    random = np.random.default_rng(seed)
    order = random.permutation(np.arange(12) % 3)
    series = {name: values.reshape(3, 24)[order].ravel() for name, values in random_series(random, 72, 100).items()}
    technologies = {"pv_farm": {}, "battery": {"self_discharge_per_month": 0.9, "invest_eur_per_kwh": 20}}
    scenarios = TWO_DAYS | {"clusters": 3, "link_stores": True}
    result = solved(project(series, technologies=technologies, strategy={"kind": "full"}, scenarios=scenarios))
    assert result.design.replay.meets_target
