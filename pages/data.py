import streamlit as st

from pages.parts import data_card, data_overview, data_state, widgets

st.title("Data", anchor=False)
answer = st.container()

for column, key in zip(st.columns(2), ("demand", "weather"), strict=True):
    with column:
        data_card.show(key)

with st.expander("Prices, and measured PV or wind output", icon=":material/euro:", key="data:more"):
    for pair in (("price", "sell_price"), ("pv", "wind")):
        for column, key in zip(st.columns(2), pair, strict=True):
            with column:
                data_card.show(key)

with widgets.reporting_errors():
    with answer:
        data_overview.answer()
    data_overview.charts()

with st.expander("Step and local time", icon=":material/schedule:"):
    data_overview.calendar_settings()
with st.expander("Check a file without using it", icon=":material/search:"):
    data_card.show(data_state.CHECK)
