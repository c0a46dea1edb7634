"""For planners without data of their own: standard load profiles, and a German reference region."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from pages.parts import data_state
from pages.parts.data_state import Entry
from townwatt.series.standard import PROFILES, REGIONS

_USUAL_SHARES = {"households": 0.45, "businesses": 0.55}
_USUAL_KWH = 50e6


def title(keys: Mapping[str, Any]) -> str:
    return f"Region {keys['region']}: {REGIONS[keys['region']]}" if "region" in keys else "Standard load profiles"


def profiles(found: Entry) -> None:
    shares = found.keys.get("profiles", _USUAL_SHARES)

    def take() -> None:
        typed = {name: st.session_state[f"data:share:{name}"] / 100 for name in PROFILES}
        keys = {"profiles": {name: share for name, share in typed.items() if share}}
        data_state.propose("demand", {**keys, "scale_to_kwh_per_year": st.session_state["data:total"] * 1000}, {})

    with st.form("data:profiles", border=False):
        cells = [*st.columns(2), *st.columns(2), *st.columns(2)]
        total_mwh = found.keys.get("scale_to_kwh_per_year", _USUAL_KWH) / 1000
        meaning = "From the bills or the grid operator. A German household uses about 3 MWh."
        cells[0].number_input(
            "Yearly total (MWh)",
            0.001,
            1e9,
            min(max(total_mwh, 0.001), 1e9),
            1000.0,
            "%g",
            key="data:total",
            help=meaning,
        )
        for cell, (name, (code, label)) in zip(cells[1:], PROFILES.items(), strict=True):
            share = float(f"{100 * shares.get(name, 0):.10g}")
            meaning = f"The share of the total that follows the BDEW's profile {code}. The shares add up to 100 %."
            cell.number_input(f"{label} (%)", 0.0, 100.0, share, 5.0, "%g", key=f"data:share:{name}", help=meaning)
        st.form_submit_button("Use these profiles", on_click=take)


def region(found: Entry) -> None:
    def take() -> None:
        if chosen := st.session_state["data:region"]:
            data_state.propose("weather", {"region": chosen}, {})

    st.session_state["data:region"] = found.keys.get("region")
    st.selectbox(
        "Region of Germany",
        list(REGIONS),
        None,
        lambda number: f"{number}: {REGIONS[number]}",
        key="data:region",
        on_change=take,
        placeholder="Choose the region of the site",
        help="The German weather service's test reference years of 2010: a typical year at one station of each region.",
    )
