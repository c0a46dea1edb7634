"""Files in, one clean aligned table out."""

from townwatt.series.align import load
from townwatt.series.inputs import Inputs, Weather
from townwatt.series.read import read
from townwatt.series.reading import AmbiguousError, Reading

__all__ = ["AmbiguousError", "Inputs", "Reading", "Weather", "load", "read"]
