"""The rules of the house that import-linter cannot hold."""

from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
MOST_MODULES = 16


def modules(*folders):
    """Those of our own. The symlinks in lsnd/ are not followed, so each comes once."""
    return [path.relative_to(ROOT) for folder in folders for path in (ROOT / folder).rglob("*.py")]


def test_no_folder_is_crowded():
    found = modules("lsnd", "lsnd_core", "flows", "tasks", "schemas", "tests", "benchmarks")
    sizes = Counter(path.parent for path in found if path.name != "__init__.py")
    assert sizes[Path("lsnd_core/model")]
    assert {str(folder): size for folder, size in sizes.items() if size > MOST_MODULES} == {}
