"""How well k clusters stand for the data, and which k to take."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from townwatt.quantities import Floats, percent
from townwatt.scenarios.medoids import Clusters, cluster
from townwatt.scenarios.periods import Periods
from townwatt.study.settings import Clustering

MOST_CLUSTERS = 20
# A k is accurate enough once it has this share of the fall in ELDC that the whole range offers.
ENOUGH_GAIN = 0.75


@dataclass(frozen=True, eq=False)
class Survey:
    """Both indices for each k; `eldc` has a column for each of `series`."""

    series: dict[str, str]
    davies_bouldin: "pd.Series[float]"
    eldc: pd.DataFrame
    recommended: int
    reason: str


def eldc(values: Floats, clusters: Clusters) -> float:
    """Error in the load duration curve, with each period replaced by its medoid, as a share of the curve's area."""
    real = np.sort(values, axis=None)
    rebuilt = np.sort(values[clusters.medoids[clusters.labels]], axis=None)
    return float(np.abs(real - rebuilt).sum() / (np.abs(real).sum() or 1))


def survey(periods: Periods, back_end: Clustering) -> Survey:
    from sklearn.metrics import davies_bouldin_score  # slow to import

    # Past a quarter of the periods, clusters of one member flatter both indices.
    ks = range(2, min(MOST_CLUSTERS, max(len(periods) // 4, 2), periods.distinct, len(periods) - 1) + 1)
    found = {k: cluster(periods.distances, k, back_end) for k in ks}
    scores = pd.Series({k: davies_bouldin_score(periods.profiles, c.labels) for k, c in found.items()}, dtype=float)
    errors = pd.DataFrame(
        {column: {k: eldc(periods.values(column), c) for k, c in found.items()} for column in periods.series}
    )
    if not found:
        reason = f"The data has too few different {periods.noun}s to compare numbers of clusters."
        return Survey(periods.series, scores, errors, periods.distinct, reason)
    return Survey(periods.series, scores, errors, *recommend(scores, errors.mean(axis=1)))


def recommend(davies_bouldin: "pd.Series[float]", mean_eldc: "pd.Series[float]") -> tuple[int, str]:
    """The best separated clustering among those that keep the duration curves well."""
    enough = mean_eldc.min() + (1 - ENOUGH_GAIN) * (mean_eldc.iloc[0] - mean_eldc.min())
    k = int(davies_bouldin[mean_eldc <= enough].sort_values(kind="stable").index[0])
    return k, (
        f"With {k} clusters the duration curves are off by {percent(mean_eldc[k])} on average. Of all numbers that "
        f"come within {percent(enough)}, it keeps the clusters best apart (Davies-Bouldin {davies_bouldin[k]:.2f})."
    )
