"""How the content of a store or tank runs through a timeline."""

import numpy as np

from townwatt.system.linear import Linear
from townwatt.system.system import System


def add_level(system: System, owner: str, gain_kwh: Linear, room_kwh: Linear | None, keep: float = 1.0) -> Linear:
    """The level at the end of each step: the last one times `keep`, plus the gain, within 0 and `room_kwh`."""
    timeline, problem = system.timeline, system.problem
    level = problem.add(owner, "level_kwh", len(timeline))
    linked = np.unique(np.array(timeline.sequence, dtype=np.intp))
    before = system.steps - 1
    before[timeline.first_steps] = timeline.last_steps
    if not len(linked):
        system.each_step(f"{owner}_level", level, "==", level[before] * keep + gain_kwh)
        if room_kwh is not None:
            system.each_step(f"{owner}_room", level, "<=", room_kwh, state=True)
        return level

    # A typical period is run once, from the lowest level that it may start at. A real period that it stands for
    # starts up to `headroom` higher, and that lift fades as `keep` says. So the limits hold in every real hour.
    lowest = problem.add(owner, "lowest_start_kwh", len(linked))
    headroom = problem.add(owner, "headroom_kwh", len(timeline.periods))
    before[timeline.first_steps[linked]] = len(timeline) + np.arange(len(linked))
    system.each_step(f"{owner}_level", level, "==", level.followed_by(lowest)[before] * keep + gain_kwh)
    fading = keep ** (timeline.step_in_period + 1.0)
    if room_kwh is not None:
        system.each_step(
            f"{owner}_room", level + headroom[timeline.period_of_step] * fading, "<=", room_kwh, state=True
        )

    sequence = np.array(timeline.sequence)
    lift = problem.add(owner, "lift_kwh", len(sequence))
    ends = timeline.last_steps[sequence]
    start = lowest[np.searchsorted(linked, sequence)] + lift
    following = np.roll(np.arange(len(sequence)), -1)
    problem.require(f"{owner}_lift", lift, "<=", headroom[sequence])
    problem.require(f"{owner}_link", start[following], "==", level[ends] + lift * fading[ends])
    return level
