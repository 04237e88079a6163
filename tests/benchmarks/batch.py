"""`irt convert` on folders of 100 and 1,000 synthetic sweeps: time per file and peak memory.

python tests/benchmarks/batch.py [flags for irt convert, such as --table]

The time includes starting up. The memory is the sum over the command and its workers.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from sweeps import sweep_file


def measure(count, *flags):
    with tempfile.TemporaryDirectory() as name:
        data, results = Path(name, "data"), Path(name, "results")
        data.mkdir()
        for seed in range(count):
            (data / f"{seed}.csv").write_bytes(sweep_file(seed))
        command = [sys.executable, "-m", "dashboard.command", "convert", data, "-o", results]
        start, peak = time.perf_counter(), 0
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = psutil.Popen([*command, *flags, *sys.argv[1:]], **quiet)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children()]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
        seconds = time.perf_counter() - start
        assert process.returncode == 0
        assert len({path.stem for path in results.glob("[0-9]*")}) == count
    print(
        f"{count:5,} files, {' '.join(flags) or 'defaults':8}: {seconds:5.1f} s, "
        f"{1e3 * seconds / count:5.1f} ms a file, peak {peak / 2**20:.0f} MB"
    )
    return seconds, peak


def main():
    few, many = (measure(count, "--jobs=1") for count in (100, 1000))
    print(
        f"Ten times the files take {many[0] / few[0]:.1f} times the time "
        f"and {many[1] / few[1]:.2f} times the memory"
    )
    print(f"Workers are {many[0] / measure(1000)[0]:.2f} times as fast as one process")


if __name__ == "__main__":
    main()
