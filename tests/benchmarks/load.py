"""A class on one server: real websocket sessions on the loopback, each checking its own results.

python tests/benchmarks/load.py [--only PART] [--seconds N] [--visits N] [flags for irt serve]

Every visitor uploads a synthetic sweep of its own. A delay runs from moving the slider to the
arrival of the G(t) that the library gives for that visitor's sweep and setting.
"""

import argparse
import asyncio
import signal
import time

import numpy as np
from sweeps import sweep_file
from visitor import Visitor, server

from dashboard.server.sessions import GRACE
from irt_core import Settings, read, reconstruct
from irt_core.reading.limits import MOST_BYTES, MOST_ROWS

VISITORS, INTERVAL = 30, 2.0
VALUES = (0.5, -0.5, 1.0, -1.0, 1.5)
EXPIRY = GRACE + 15  # the server looks for expired sessions, and collects them, a little later


class Student(Visitor):
    """A visitor with a sweep of its own, and the right answers worked out beforehand."""

    def __init__(self, host, seed):
        super().__init__(host)
        self.data = sweep_file(seed)
        [sweep] = read(self.data)
        self.answers = {v: reconstruct(sweep, Settings(smoothing=v)) for v in (0.0, *VALUES)}
        self.turn = 0

    async def arrive(self):
        await self.open()
        await self.upload("sweep.csv", self.data)
        await self.sees(self.answers[0.0])

    async def change(self):
        self.turn += 1
        value = VALUES[self.turn % len(VALUES)]
        return await self.smooth(value, self.answers[value])

    async def work(self, until, first=0.0, interval=INTERVAL):
        """The delays of changes made at a steady pace, until `until()` is true."""
        delays, due = [], time.perf_counter() + first
        while True:
            await asyncio.sleep(due - time.perf_counter())
            if until():
                return delays
            delays.append(await self.change())
            due += interval


def after(seconds):
    end = time.perf_counter() + seconds
    return lambda: time.perf_counter() > end


def check(text, value, limit):
    print(f"{text}: {value:.2f} (at most {limit}) {'ok' if value <= limit else 'MISSED'}")
    return value <= limit


def cpu(process):
    return sum(sum(p.cpu_times()[:2]) for p in [process, *process.children(recursive=True)])


def megabytes(process):
    return sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]) / 2**20


async def lone_median(host, process):
    student = Student(host, 99)
    await student.arrive()
    used, received = cpu(process), student.received
    delays = await student.work(after(10), interval=0.5)
    used, received = cpu(process) - used, student.received - received
    student.close()
    print(
        f"A lone visitor: median delay {1e3 * np.median(delays):.0f} ms; a change costs the server "
        f"{1e3 * used / len(delays):.0f} ms and sends {received / len(delays) / 1e3:.0f} kB"
    )
    return np.median(delays)


async def changes(host, process, options):
    lone = await lone_median(host, process)
    students = [Student(host, seed) for seed in range(VISITORS)]
    await asyncio.gather(*(student.arrive() for student in students))
    end, starts = after(options.seconds), np.random.default_rng(0).uniform(0, INTERVAL, VISITORS)
    each = await asyncio.gather(*(s.work(end, t) for s, t in zip(students, starts, strict=True)))
    delays = np.concatenate(each)
    median, high, most = 1e3 * np.percentile(delays, [50, 95, 100])
    print(
        f"{VISITORS} visitors, {delays.size} changes, every result right: median {median:.0f} ms, "
        f"95th percentile {high:.0f} ms, longest {most:.0f} ms; {megabytes(process):.0f} MB"
    )
    return check("95th percentile over the lone median", high / 1e3 / lone, 5)


async def opening(host, process, options):
    async def timed():
        start = time.perf_counter()
        await Visitor(host).open()
        return time.perf_counter() - start

    first, alone = await timed(), np.median([await timed() for _ in range(5)])
    used = cpu(process)
    last = max(await asyncio.gather(*(timed() for _ in range(VISITORS))))
    print(
        f"Opening the page: the first visitor {first:.2f} s, a later one {alone:.2f} s; "
        f"the last of {VISITORS} at once {last:.1f} s ({last / alone:.0f} times one); "
        f"a page costs the server {1e3 * (cpu(process) - used) / VISITORS:.0f} ms"
    )
    return True


async def memory(host, process, options):
    levels, student = [], Student(host, 0)
    for count in 20, options.visits - 20:
        for _ in range(count):
            student.curve = None
            await student.arrive()
            await student.change()
            student.close()
        peak = megabytes(process)
        await asyncio.sleep(EXPIRY)
        levels.append(megabytes(process))
    print(
        f"Memory once the sessions have expired: {levels[0]:.0f} MB after 20 visits, "
        f"{levels[1]:.0f} MB after {options.visits} ({peak:.0f} MB as the last one left)"
    )
    return check("The later level over the first", levels[1] / levels[0], 1.2)


async def upload(host, process, options):
    data = sweep_file(0, MOST_ROWS - 1, 11)[:MOST_BYTES].rpartition(b"\n")[0]
    expected = reconstruct(read(data)[0])
    lone = await lone_median(host, process)
    uploader, students = Visitor(host), [Student(host, seed) for seed in range(1, 6)]
    await asyncio.gather(uploader.open(), *(student.arrive() for student in students))

    async def send():
        start = time.perf_counter()
        await uploader.upload("large.csv", data)
        await uploader.sees(expected)
        return time.perf_counter() - start

    sending = asyncio.create_task(send())
    others = (s.work(sending.done, 0.2 * n, 1.0) for n, s in enumerate(students))
    delays = np.concatenate(await asyncio.gather(*others))
    print(
        f"A file of {len(data) / 2**20:.1f} MB was drawn after {await sending:.1f} s. Meanwhile "
        f"{len(students)} others made {delays.size} changes: median "
        f"{1e3 * np.median(delays):.0f} ms, longest {1e3 * delays.max():.0f} ms"
    )
    return check("The longest delay over the lone median", delays.max() / lone, 10)


def main():
    parts = {part.__name__: part for part in (changes, opening, memory, upload)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--visits", type=int, default=200)
    options, flags = parser.parse_known_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the server is stopped too
    passed = []
    for name in options.only or parts:
        with server(*flags) as (host, process):
            passed.append(asyncio.run(asyncio.wait_for(parts[name](host, process, options), 900)))
    return int(not all(passed))


if __name__ == "__main__":
    raise SystemExit(main())
