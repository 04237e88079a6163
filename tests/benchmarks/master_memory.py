"""The peak memory of large master curves: python -m tests.benchmarks.master_memory [--largest]

Each synthetic file goes through `irt convert --master` in a process of its own, which writes the
master curve and its G(t). The largest is the most that the limits on a file allow.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.sweeps import isotherms_file

LARGEST = 100, 9900
SIZES = (10, 9900), (100, 990), LARGEST  # isotherms, and the points of each
MOST_MEGABYTES = 1000


def converted(count, rows):
    """The peak megabytes and the processor's seconds."""
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "isotherms.csv")).write_bytes(isotherms_file(count, rows))
        command = [sys.executable, "-m", "dashboard.command", "convert", file, "--master"]
        with subprocess.Popen([*command, "--quiet", "-o", Path(folder, "out")]) as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert os.waitstatus_to_exitcode(status) == 0, "the conversion failed"
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return kilobytes / 1024, usage.ru_utime + usage.ru_stime


def main():
    for count, rows in [LARGEST] if "--largest" in sys.argv else SIZES:
        megabytes, seconds = converted(count, rows)
        print(f"{count} isotherms of {rows:,} points: {megabytes:.0f} MB, {seconds:.1f} s")
    print(f"The largest takes at most {MOST_MEGABYTES} MB: {megabytes <= MOST_MEGABYTES}")
    return int(megabytes > MOST_MEGABYTES)


if __name__ == "__main__":
    raise SystemExit(main())
