"""The errors that users are meant to see: each says what is wrong and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """One thing wrong with, or suspicious about, an input. Rows count as a spreadsheet shows them."""

    cause: str
    remedy: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        parts = (self.file, self.row and f"row {self.row}", self.column and f"column {self.column}")
        place = ", ".join(part for part in parts if part)
        return f"{place + ': ' if place else ''}{self.cause}. {self.remedy}."


class LsndError(Exception):
    """A failure with a known cause. The command line prints it without a traceback and exits 1."""


class InputError(LsndError):
    """Bad input, with every problem found. The command line exits 2."""

    def __init__(self, problems: Finding | Iterable[Finding]) -> None:
        self.problems = (problems,) if isinstance(problems, Finding) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class WarehouseError(LsndError):
    """The warehouse cannot be opened or written."""


class CancelledError(LsndError):
    """Someone has cancelled the run in Prefect."""


def full_temporary_folder(least_bytes: int = 20_000_000) -> LsndError | None:
    """The error to raise for a failure that a temporary folder with less room than this explains."""
    import shutil
    import tempfile

    folder = tempfile.gettempdir()
    if shutil.disk_usage(folder).free >= least_bytes:
        return None
    remedy = "Free some space there, or set TMPDIR to a folder that has room"
    return LsndError(f"The temporary folder, {folder}, is full. {remedy}.")


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest known one, or else the choice."""
    from difflib import get_close_matches

    names = {name.casefold(): name for name in known}
    if nearest := get_close_matches(word.casefold(), names, n=1):
        return f"Did you mean {names[nearest[0]]}? Correct the spelling"
    shown = list(names.values())
    return f"Use one of {', '.join(shown[:20])}{', …' if len(shown) > 20 else ''}"
