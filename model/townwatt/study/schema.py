"""The base of all settings: one declaration gives a key its type, bounds, unit, label and meaning."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Settings(BaseModel):
    """A frozen table of a study file. Unknown keys, infinities and NaN are errors."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def about(label: str, meaning: str, unit: str = "", **bounds: Any) -> Any:
    """Describe a key for messages, forms and docs. A share is stored as 0 to 1 and has the unit "share"."""
    return Field(title=label, description=meaning, json_schema_extra={"unit": unit}, **bounds)
