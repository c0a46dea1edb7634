import streamlit as st

from pages.parts import forms, state, technology_card, widgets
from townwatt.analysis import screening
from townwatt.study import catalogue
from townwatt.study.technologies import LABELS

st.title("Technologies", anchor=False)
study = state.project().study
offers: dict[str, screening.Offer] = {}
with widgets.reporting_errors():
    offers = screening.offers(state.project())
    widgets.lead(screening.headline(state.project(), offers))

left, right = st.columns(2)
with left:
    st.subheader("Generation", anchor=False)
with right:
    st.subheader("Storage", anchor=False)
for name in LABELS:
    with right if screening.is_store(name) else left:
        technology_card.show(name, offers.get(name))

st.subheader("Grid and money", anchor=False)
with st.container(border=True):
    sources = catalogue.entries(study.catalogue, "grid", {}) | catalogue.entries(study.catalogue, "study", {})
    replaced = {"grid.buy_eur_per_kwh": study.data.price, "grid.sell_eur_per_kwh": study.data.sell_price}
    for paths in (
        ("grid.buy_eur_per_kwh", "grid.surcharge_eur_per_kwh", "grid.sell_eur_per_kwh"),
        ("grid.max_import_kw", "grid.max_export_kw", "interest_rate"),
    ):
        for column, path in zip(st.columns(len(paths)), paths, strict=True):
            with column:
                forms.setting(path, disabled=bool(replaced.get(path)))
    if study.data.price or study.data.sell_price:
        st.caption("The price series on the Data page take the place of the flat prices.")
    st.caption("Source: " + "; ".join(dict.fromkeys(entry.source for entry in sources.values())) + ".")
    st.button(
        "Reset to the catalogue",
        icon=":material/restart_alt:",
        help="Restores the prices and the interest rate.",
        on_click=lambda: forms.apply(
            "grid", dict.fromkeys(["grid.buy_eur_per_kwh", "grid.sell_eur_per_kwh", "interest_rate"])
        ),
    )
