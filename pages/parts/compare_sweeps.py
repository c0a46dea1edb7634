"""The two ready-made sweeps: the cost of self-sufficiency, and the methods against the true optimum."""

from collections.abc import Callable

import streamlit as st

from pages.parts import progress, state, widgets
from townwatt.analysis import summary, sweeps, tables
from townwatt.analysis.result import Result
from townwatt.charts import sweeps as charts
from townwatt.study.project import Project


def curve() -> None:
    drawn, results = _results("curve")
    solved = [result for result in results if result.design]
    widgets.lead(summary.curve(results) if solved else "What does each further step towards self-sufficiency cost?")
    _controls("curve", "Draw the curve", sweeps.level_curve, drawn)
    if solved:
        st.subheader(
            "Cost and mix", help="The yearly cost of the cheapest design at each target, by technology.", anchor=False
        )
        widgets.chart(charts.cost_curve(solved), "curve-cost", "Yearly cost against the self-sufficiency target")
        st.subheader(
            "Cost of the next per cent",
            help="From the optimum's marginal prices, with the number of turbines fixed.",
            anchor=False,
        )
        widgets.chart(charts.marginal_curve(solved), "curve-margin", "Cost of one more per cent at each target")
        st.subheader("Capacities along the curve", anchor=False)
        widgets.chart(charts.capacity_curve(solved), "curve-capacities", "Generating power at each target")


def methods() -> None:
    drawn, results = _results("methods")
    solved = [result for result in results if result.design]
    widgets.lead(summary.methods(solved) if solved else "How far do typical periods stray from the true optimum?")
    _controls("methods", "Compare the methods", sweeps.methods, drawn)
    if solved:
        widgets.chart(
            charts.methods(solved), "methods", "Promised and replayed cost and self-sufficiency of each method"
        )
        st.caption(
            "Linked: stores carry energy through the year. Repaired: failing periods are added until the target holds."
        )
        rows = [{"Method": result.study.scenarios.label} | tables.overview(result) for result in solved]
        st.dataframe(rows, height="content", alt="The figures of each method")
    for result in results:
        if not result.design:
            st.warning(
                widgets.plain(f"{result.study.scenarios.label}: {summary.headline(result)}"), icon=":material/block:"
            )


def _results(name: str) -> tuple[int, list[Result]]:
    tickets = state.session().sweeps.get(name, [])
    return progress.finished(tickets), [result for ticket in tickets if (result := ticket.result)]


def _controls(name: str, label: str, cases: Callable[[Project], list[Project]], drawn: int) -> None:
    def start() -> None:
        earlier = state.session().sweeps.get(name, [])
        state.session().sweeps[name] = [state.pool().submit(project) for project in cases(state.project())]
        for ticket in reversed(earlier):
            ticket.cancel(keep_best=False)

    tickets = state.session().sweeps.get(name, [])
    st.button(label, type="primary", icon=":material/play_arrow:", on_click=start)
    if tickets and [ticket.project.key() for ticket in tickets] != [
        project.key() for project in cases(state.project())
    ]:
        st.warning("The inputs have changed since this was solved. Run it again.", icon=":material/update:")
    progress.many(tickets, drawn, name)
    for message in dict.fromkeys(ticket.error for ticket in tickets if ticket.error):
        widgets.error(message)
