"""Whole commands, once the kernels are compiled, against what Python needs to import our libraries.

python -m benchmarks.startup
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

IMPORTS = "import duckdb, numba, pandas, pandera.pandas"
COMMANDS = {
    f'python -c "{IMPORTS}"': ["-c", IMPORTS],
    **{
        f"lsnd {arguments}": ["-m", "lsnd", *arguments.split()]
        for arguments in ("--help", "solve transpacific --fresh", "ingest transpacific", "run --fresh")
    },
}


def seconds(arguments: list[str], home: str) -> float:
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, *arguments], env=os.environ | {"LSND_HOME": home}, capture_output=True, check=True
    )
    return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        times = {
            name: statistics.median([seconds(arguments, home) for _ in range(4)][1:])
            for name, arguments in COMMANDS.items()
        }
    print("| command | seconds | against the imports |\n| --- | ---: | ---: |")
    for name, taken in times.items():
        print(f"| `{name}` | {taken:.2f} | {taken / next(iter(times.values())):.2f}× |")


if __name__ == "__main__":
    main()
