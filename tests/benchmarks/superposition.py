"""How fast a master curve is made: python -m tests.benchmarks.superposition

The peer, mastercurves, is run as a black box: `pip install ".[benchmark]"`. It gets G′ alone, as
it takes one curve at a time. All times are CPU times, and every call has new noise.
"""

import time
import warnings
from dataclasses import replace

import numpy as np
from mastercurves import MasterCurve
from mastercurves.transforms import Multiply

from irt_core import Settings, reconstruct, superpose
from irt_core.numerics.threads import one_thread
from irt_core.superposition.master_curve import master_curve
from tests.create_data.series import MELT

DRAWS = 5


def series(count):
    return replace(MELT, celsius=tuple(np.linspace(-50, 90, count)))


def timed(function, *arguments):
    start = time.process_time()
    outcome = function(*arguments)
    return time.process_time() - start, outcome


def ours(sweeps):
    return superpose(sweeps, reference=sweeps[0]).log_shift


def peer(sweeps):
    curve = MasterCurve()
    x, y = [np.log(s.omega) for s in sweeps], [np.log(s.storage) for s in sweeps]
    with warnings.catch_warnings(action="ignore"), one_thread():
        curve.add_data(x, y, [s.temperature for s in sweeps])
        curve.add_htransform(Multiply(bounds=(1e-3, 1)))
        curve.superpose()
    return np.log10(curve.hparams[0])


def by_hand(sweeps, previous):
    settings = Settings(moved_by=[0.1])
    return reconstruct(master_curve(sweeps, settings, previous).spectrum, settings)


def main():
    ten, hundred = series(10), series(100)
    ours(ten.sweeps(DRAWS))  # the first call pays for imports
    rows = []
    for seed in range(DRAWS):
        few, many = ten.sweeps(seed), hundred.sweeps(seed)
        (mine, shifts), (theirs, its_shifts) = timed(ours, few), timed(peer, few)
        errors = [np.std(found - ten.log_shift) for found in (shifts, its_shifts)]
        moves = [timed(by_hand, s, master_curve(s, Settings()))[0] for s in (few, many)]
        rows.append([mine, theirs, timed(ours, many)[0], *moves, *errors])
    mine, theirs, large, move, large_move, error, its_error = np.median(rows, axis=0)
    print(f"10 isotherms: {mine:.3f} s, mastercurves {theirs:.2f} s, {theirs / mine:.0f} times")
    print(f"  error of the shifts: {error:.3f} decades, mastercurves {its_error:.3f}")
    print(f"100 isotherms: {large:.3f} s, {large / mine:.1f} times as long as 10")
    print(f"A move by hand, with G(t): {1e3 * move:.0f} ms of 10, {1e3 * large_move:.0f} ms of 100")


if __name__ == "__main__":
    main()
