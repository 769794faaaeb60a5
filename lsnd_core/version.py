"""Which solver this is."""

import hashlib
from pathlib import Path

CORE_FOLDER = Path(__file__).resolve().parent


def source_digest(*places: Path) -> str:
    """A short hash of these Python files, and of those under these folders.

    It depends on their content alone: not on where they lie, their order, or a checkout's line ends.
    """
    files = (file for place in places for file in (place.rglob("*.py") if place.is_dir() else [place]))
    hashes = sorted(hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).digest() for file in files)
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:12]


# Derived from the source, so that no change to the solver can pass for the old one and reuse its results.
SOLVER_VERSION = source_digest(CORE_FOLDER)
