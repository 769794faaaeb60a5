"""How long `lsnd suggest` takes, once the kernels are compiled, with and without transit limits.

python -m benchmarks.suggest [CASE ...]

Pacific needs LINERLIB_DIR. Its services today are those in benchmarks/networks.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import lsnd

NO_PROMISES = ["--set", "demand.*.max_transit_days=none", "--set", "demand.*.late_usd_per_teu_day=0"]


def arguments(case: str, has_limits: bool, folder: Path) -> list[str]:
    if case == "asia-europe":
        return [case] if has_limits else [case, *NO_PROMISES]
    lsnd.import_linerlib(os.environ["LINERLIB_DIR"], case, folder, transit_limits=has_limits)
    shutil.copy(Path(__file__).parent / "networks" / f"{case}_base.csv", folder / "services.csv")
    return [str(folder)]


def row(case: str, has_limits: bool) -> str:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "lsnd", "suggest", *arguments(case, has_limits, Path(folder, case))]
        began, used = time.perf_counter(), os.times().children_user
        found = json.loads(subprocess.run([*command, "--json"], capture_output=True, check=True).stdout)
        seconds, cpu_seconds = time.perf_counter() - began, os.times().children_user - used
    best_usd = max((one["gain_usd"] for one in found["suggestions"]), default=0.0)
    figures = f"{found['changes_estimated']:,} | {best_usd:,.0f} | {seconds:.1f} | {cpu_seconds:.1f}"
    return f"| {case} | {'yes' if has_limits else 'no'} | {figures} |"


def main() -> None:
    cases = sys.argv[1:] or ["asia-europe", "Pacific"]
    if set(cases) != {"asia-europe"} and "LINERLIB_DIR" not in os.environ:
        sys.exit("LINERLIB is not bundled; set LINERLIB_DIR to it. See docs/linerlib.md.")
    lsnd.suggest("feeder", top=1)  # compiles the kernels
    print("| case | transit limits | changes | best gain, USD a week | seconds | CPU seconds |")
    print(f"| --- | --- |{' ---: |' * 4}")
    for case in cases:
        for has_limits in (False, True):
            print(row(case, has_limits), flush=True)


if __name__ == "__main__":
    main()
