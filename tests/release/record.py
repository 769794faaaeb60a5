"""Records a release's surface, and stores the fixtures that only the first release can make.

A release records its own surface under a new number, and adds that number to RELEASES in test_surface.py:

    python -m tests.release.record surface NUMBER

Make the fixtures from a checkout of 9c7b1a5, with this repository after that one on PYTHONPATH:

    python -m tests.release.record fixtures
"""

import contextlib
import lzma
import os
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from ruamel.yaml import YAML

import lsnd
from tests.release import surface
from tests.release.surface import FIXTURES

PARTS = surface.commands, surface.functions, surface.columns, surface.members, surface.json_keys


def record_surface(home, release):
    recorded = {}
    for part in PARTS:
        surface.unpack("format-1", home / part.__name__)
        os.environ["LSND_HOME"] = str(home / part.__name__)
        places = defaultdict(list)  # Places with the same words share an entry.
        for place, words in part().items():
            places[" ".join(words)].append(place)
        recorded[part.__name__] = [
            {"at": ", ".join(shared), "has": words} for words, shared in places.items()
        ]
    yaml = YAML()
    yaml.width = 105
    yaml.dump(recorded, FIXTURES / f"surface-{release}.yaml")


def record_fixtures(home):
    """What format-1 lacks: a canal that is shorter and dearer, named lots, a proof, other methods, advice."""
    lsnd.import_linerlib(FIXTURES / "linerlib", "Toy", "toy")
    lsnd.solve("toy", budget=2000, workers=1, label="toy", home=home)
    lsnd.evaluate("toy", {"services": [{"rotation": ["AAAAA", "BBBBB", "CCCCC"]}]}, label="canal", home=home)
    lsnd.solve("toy", budget=2000, workers=1, prove=True, seed=1, label="proved", home=home)
    (FIXTURES / "feeder.xlsx").unlink(missing_ok=True)
    lsnd.init(FIXTURES / "feeder.xlsx", source="feeder")
    today = lsnd.check("feeder").tables["services"]
    for method in ("lsnd", "one-speed", "design-speed"):
        lsnd.evaluate("feeder", today, settings={"method": method}, free=["ships"], label=method, home=home)
    Path("prices.csv").write_text(surface.PRICES)
    for day in ("2026-01-05", "2026-01-12"):
        lsnd.refresh("toy", prices="prices.csv", as_of=day, budget=2000, workers=1, label=day, home=home)
    packed = lzma.compress((home / "warehouse.duckdb").read_bytes(), preset=9)
    (FIXTURES / "format-1-canals.duckdb.xz").write_bytes(packed)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        {"surface": record_surface, "fixtures": record_fixtures}[sys.argv[1]](Path(folder), *sys.argv[2:])
