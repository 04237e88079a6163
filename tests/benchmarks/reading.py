"""Time and peak memory of `read` on large and on hostile files.

    python tests/benchmarks/reading.py

Times are ratios to numpy.loadtxt on the plain million-row file, measured in the same run.
"""

import io
import time
import tracemalloc

import numpy as np

from irt_core import InputError, read

HEADER = "omega (rad/s),G' (Pa),G'' (Pa)\n"


def table(rows, shuffled=False):
    omega = np.logspace(-3, 3, rows)
    if shuffled:
        omega = np.random.default_rng(0).permutation(omega)
    g = 1e5j * omega / (1 + 1j * omega)
    columns = zip(omega.tolist(), g.real.tolist(), g.imag.tolist(), strict=True)
    return HEADER + "".join(f"{w:.9e},{a:.9e},{b:.9e}\n" for w, a, b in columns)


def files(plain):
    yield "100,000 rows", table(100_000)
    yield "a million rows", plain
    yield "the same, decimal commas", plain.replace(",", ";").replace(".", ",")
    yield "the same, shuffled", table(1_000_000, shuffled=True)
    yield "2,000 small sweeps", table(20) * 2000
    yield (
        "900 columns",
        ("w,G',G''" + ",x" * 897 + "\n")
        + table(20_000).replace("\n", ",1" * 897 + "\n").partition("\n")[2],
    )
    yield "one line of 50 MB", "1," * 25_000_000
    yield "ten million rows", "1,2\n" * 10_000_000
    yield "a million tiny tables", "t,G\n1,2\n" * 1_000_000
    yield (
        "a million lines of words",
        "".join(f"{word} and more words\n" for word in map(hex, range(10**9, 10**9 + 10**6))),
    )


def attempt(data):
    try:
        return f"{len(read(data))} read"
    except InputError:
        return "refused"


def main():
    plain = table(1_000_000)
    start = time.process_time()
    np.loadtxt(io.StringIO(plain), delimiter=",", skiprows=1)
    unit = time.process_time() - start
    print(f"numpy.loadtxt: {unit:.2f} s")
    for name, text in files(plain):
        data = text.encode()
        start = time.process_time()
        outcome = attempt(data)
        seconds = time.process_time() - start
        print(f"{name:28}{seconds:6.2f} s {seconds / unit:5.1f}× {outcome}")
    for rows in (100_000, 1_000_000):
        data = table(rows).encode()
        tracemalloc.start()
        attempt(data)
        peak = tracemalloc.get_traced_memory()[1]
        print(f"{rows:,} rows: peak memory {peak / len(data):.1f}× the file")
        tracemalloc.stop()


if __name__ == "__main__":
    main()
