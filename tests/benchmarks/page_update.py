"""What a change of a setting costs the server, against the peer's inversion alone.

python tests/benchmarks/page_update.py

The cost is the processor time of a real server, from a slider's message on the websocket to the
redrawn plots on their way back. Each curve that arrives is checked against the library's.
"""

import asyncio
import time
from dataclasses import replace

import numpy as np
from load import idle
from peer import fresh_sweep, invert
from visitor import Visitor, models, server

from irt_core import Settings, reconstruct
from irt_core.synthetic.examples import example

ROUNDS, CHANGES, PAGES = 8, 10, 10
TARGET = 1 / 3
RNG = np.random.default_rng(0)


class Operator(Visitor):
    """A visitor that can work any widget, found by one of its attributes."""

    def __init__(self, host):
        super().__init__(host)
        self.known = {}

    async def _message(self):
        content = await super()._message()
        self.known |= {model["id"]: model.get("attributes", {}) for model in models(content)}
        return content

    async def set(self, found_by, attribute, value):
        while not (ids := [i for i, m in self.known.items() if found_by.items() <= m.items()]):
            await self._message()
        change = {"kind": "ModelChanged", "model": {"id": ids[0]}, "attr": attribute, "new": value}
        self._send("PATCH-DOC", {"events": [change]})

    async def slide(self, name, settings):
        """Move one slider. Returns the processor time that the library alone needs for it."""
        start = time.process_time()
        result = reconstruct(example().measurements[0], Settings(**settings))
        alone = time.process_time() - start
        await self.set({"title": Settings.param[name].label}, "value", settings[name])
        await self.sees(replace(result, reliable=result.trusted))
        return alone


def peer_seconds():
    """Its own clock or its processor time, whichever flatters it: a busy machine stretches one."""
    sweep, start = fresh_sweep(RNG), time.process_time()
    return min(invert(sweep)[0], time.process_time() - start)


def busy(process):
    return sum(process.cpu_times()[:2])


async def main(host, process):
    automatic, paper = Operator(host), Operator(host)
    await automatic.open()
    await paper.open()
    await paper.set({"labels": list(Settings.param.conditioning.names)}, "active", 1)
    await paper.set({"label": "Extrapolation"}, "active", True)
    cases = {
        "paper's mode": (paper, "high_extension_decades", {"conditioning": "paper"}),
        "automatic mode": (automatic, "smoothing", {}),
    }
    await idle({"": (host, process)})  # it renders first screens for later visitors
    costs, library, peer = {case: [] for case in cases}, {case: [] for case in cases}, []
    for _ in range(ROUNDS + 1):
        peer.append(np.median([peer_seconds() for _ in range(3)]))
        for case, (operator, name, others) in cases.items():
            start = busy(process)
            for value in RNG.uniform(0.2, 2, CHANGES).round(6).tolist():  # none comes twice
                library[case].append(await operator.slide(name, others | {name: value}))
            costs[case].append((busy(process) - start) / CHANGES)

    print(f"{'peer, inversion alone':<22}{1e3 * np.median(peer[1:]):6.1f} ms")
    ratios = {case: np.median(np.divide(costs[case], peer)[1:]) for case in cases}
    for case, ratio in ratios.items():
        print(
            f"{case:<22}{1e3 * np.median(costs[case][1:]):6.1f} ms a change, "
            f"{ratio:.2f} of the peer (target {TARGET:.2f}); "
            f"the library alone takes {1e3 * np.median(library[case]):.1f} ms"
        )
    start = busy(process)
    for _ in range(PAGES):
        await Visitor(host).open()
    print(f"{'a new page':<22}{1e3 * (busy(process) - start) / PAGES:6.0f} ms")
    return max(ratios.values()) <= TARGET


if __name__ == "__main__":
    with server() as running:
        met = asyncio.run(main(*running))
    raise SystemExit(not met)
