import streamlit as st

from pages.parts import design_controls, design_result, progress, state, widgets

st.title("Design", anchor=False)
ticket = state.session().ticket
solving = ticket is not None and not ticket.done
design_controls.show(solving)

if ticket is None:
    widgets.lead("Choose a strategy and press Solve to get the least-cost design.")
elif solving:
    progress.one(ticket)
elif ticket.error:
    widgets.error(ticket.error)
elif (result := ticket.result) is None:
    st.info("Cancelled before any design was found. Your settings are kept.", icon=":material/stop_circle:")
else:
    if ticket.project.key() != state.project().key():
        solved = f"{result.study.strategy.label}, {result.study.scenarios.label.lower()}"
        st.warning(
            f"The inputs have changed since this result ({solved}). Solve again to update it.", icon=":material/update:"
        )
    design_result.show(ticket, result)
