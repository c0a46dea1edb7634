from typing import Annotated

from townwatt.study.schema import about
from townwatt.study.technologies.base import Plant


class Hydro(Plant):
    availability: Annotated[
        float, about("Steady output", "Share of its rating that the river sustains all year.", "share", gt=0, le=1)
    ]
