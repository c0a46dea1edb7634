import streamlit as st

from pages.parts import forms, scenario_views, state, widgets
from townwatt.analysis import prepare

METHODS = {"history": "Whole history", "typical-days": "Typical days", "typical-weeks": "Typical weeks"}

st.title("Scenarios", anchor=False)
answer = st.container()
project = state.project()
method = project.study.scenarios.method

with st.container(border=True):
    choice, clusters, members = st.columns([2, 1, 1], vertical_alignment="bottom")
    choice.segmented_control(
        "Design on",
        list(METHODS),
        format_func=METHODS.__getitem__,
        required=True,
        help="The whole history gives the true optimum. Typical periods are a sample of it: the published method.",
        **forms.bind("scenarios.method", method),
    )
    with clusters:
        forms.setting("scenarios.clusters", empty="Recommended")
    with members:
        forms.setting("scenarios.members")
    with st.expander("More settings for typical periods"):
        switches, seed, back_end = st.columns(3)
        with switches:
            for key in ("extremes", "link_stores", "repair"):
                forms.setting(f"scenarios.{key}")
        with seed:
            forms.setting("scenarios.seed")
        with back_end:
            forms.setting("scenarios.clustering")

with widgets.reporting_errors():
    if method == "history":
        with answer:
            scenario_views.history_answer(prepare.history_of(project))
        project = project.changed({"scenarios.method": "typical-days"})
    with st.spinner("Clustering"):
        survey, typical = prepare.survey_of(project), prepare.typical_of(project)
    if method != "history":
        with answer:
            scenario_views.typical_answer(typical)
    scenario_views.show(survey, typical)
