"""What the library tells users: errors that stop the work, and notes that do not."""

from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal


class InputError(ValueError):
    """A file or setting cannot be used. The message is plain text that names the cause and the remedy."""


class SolveError(RuntimeError):
    """A solver ended with neither a design nor a proof that none exists."""


@dataclass(frozen=True)
class Note:
    """A guess, repair or caveat, in plain text."""

    text: str
    level: Literal["info", "warning"] = "info"


def nearest(word: str, known: list[str]) -> str:
    """The known word that a mistyped one most resembles."""
    return get_close_matches(word, known, n=1, cutoff=0)[0]
