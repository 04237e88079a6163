"""A class on one server: real websocket sessions on the loopback, each checking its own results.

python tests/benchmarks/load.py [--only PART] [--beside CHECKOUT] [flags for irt serve]
python tests/benchmarks/load.py --only changes --visitors 100 --num-procs 2

Every visitor uploads a synthetic sweep of its own. A delay runs from moving the slider to the
arrival of the G(t) that the library gives for that visitor's sweep and setting.

--beside measures another checkout in the same run, such as one from `git worktree add`. For the
parts `opening` and `drawing`, which are quick, both servers run and take turns. For the others the
other checkout runs its own copy of this script, since its right answers are its own library's.
"""

import argparse
import asyncio
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np
from sweeps import isotherms_file, sweep_file
from visitor import PATIENCE, ROOT, Visitor, inside, server

from dashboard.server.sessions import GRACE
from irt_core import Settings, read, reconstruct
from irt_core.reading.limits import MOST_BYTES, MOST_ROWS

VISITORS, INTERVAL = 30, 2.0
VALUES = (0.5, -0.5, 1.0, -1.0, 1.5)
EXPIRY = GRACE + 15  # the server looks for expired sessions, and collects them, a little later
LONGEST_PART = 900  # seconds
LONE_VISITS = 7
LONE_RATIO, CROWD_RATIO = 1.5, 2  # the longest waits for the page, over the other checkout's
IDLE_SECONDS, IDLE_SHARE = 0.5, 0.05  # a server is idle that uses less of a core for this long
DRAWN = """() => window.Bokeh?.documents[0]?.is_idle
    && Bokeh.documents[0].get_model_by_name("relaxation")?.inner_width > 0"""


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
    await idle({"": (host, process)})  # it renders first screens for later visitors
    student = Student(host, 999)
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
    count = options.visitors
    students = [Student(host, seed) for seed in range(count)]
    await asyncio.gather(*(student.arrive() for student in students))
    end, starts = after(options.seconds), np.random.default_rng(0).uniform(0, INTERVAL, count)
    each = await asyncio.gather(*(s.work(end, t) for s, t in zip(students, starts, strict=True)))
    delays = np.concatenate(each)
    median, high, most = 1e3 * np.percentile(delays, [50, 95, 100])
    print(
        f"{count} visitors, {delays.size} changes, every result right: median {median:.0f} ms, "
        f"95th percentile {high:.0f} ms, longest {most:.0f} ms; {megabytes(process):.0f} MB"
    )
    return check("95th percentile over the lone median", high / 1e3 / lone, 5)


async def idle(servers):
    """Wait until no server is at work, as none is when a lone visitor comes."""
    while True:
        before = [cpu(process) for _, process in servers.values()]
        await asyncio.sleep(IDLE_SECONDS)
        now = [cpu(process) for _, process in servers.values()]
        if np.subtract(now, before).max() < IDLE_SHARE * IDLE_SECONDS:
            return


async def in_turns(servers, rounds, trial):
    """By checkout, a row for each round: the trial's seconds, and the server's processor time.

    The latter includes what the server does afterwards, such as getting ready for the next visitor.
    """
    rows = {checkout: [] for checkout in servers}
    await idle(servers)
    for _ in range(rounds):
        for checkout, (host, process) in servers.items():
            used, seconds = cpu(process), await trial(host)
            await idle(servers)
            rows[checkout].append((seconds, cpu(process) - used))
    return {checkout: np.array(its_rows) for checkout, its_rows in rows.items()}


def compare(text, seconds, limit):
    """Check this checkout's time against the other's, if there is another."""
    here, *others = seconds
    return all(check(f"{text} over the other checkout's", here / other, limit) for other in others)


async def opening(servers, options):
    """From asking for the page until its plots have arrived, alone and for a whole class."""
    count = options.visitors
    visitors = []  # they stay, so that the end of their sessions falls into no later trial

    async def one(host):
        visitors.append(visitor := Visitor(host))
        start = time.perf_counter()
        await visitor.open()
        return time.perf_counter() - start

    async def all_at_once(host):
        return max(await asyncio.gather(*(one(host) for _ in range(count))))

    lone = await in_turns(servers, 1 + LONE_VISITS, one)
    crowd = await in_turns(servers, options.rounds, all_at_once)
    alone, last = [], []
    for checkout in servers:
        alone.append(np.median(lone[checkout][1:, 0]))
        seconds, used = np.median(crowd[checkout], axis=0)
        last.append(seconds)
        print(
            f"Opening the page of {checkout}: the first visitor {lone[checkout][0, 0]:.2f} s, a "
            f"later one {alone[-1]:.2f} s; the last of {count} at once {seconds:.1f} s; "
            f"a page costs the server {1e3 * used / count:.0f} ms"
        )
    lone_met = compare("A lone visitor's wait", alone, LONE_RATIO)
    return compare(f"The wait of the last of {count}", last, CROWD_RATIO) and lone_met


async def drawing(servers, options):
    """From asking for the page until Chromium, with an empty cache, has drawn the plots."""
    from playwright.async_api import async_playwright

    async def one(host):
        page = await browser.new_page(viewport={"width": 1440, "height": 900})
        start = time.perf_counter()
        await page.goto(f"http://{host}/", wait_until="commit")
        await page.wait_for_function(DRAWN, timeout=1000 * PATIENCE)
        seconds = time.perf_counter() - start
        await page.close()
        return seconds

    async with async_playwright() as playwright:
        program = os.environ.get("IRT_CHROMIUM") or shutil.which("chromium")
        browser = await playwright.chromium.launch(executable_path=program)
        rows = await in_turns(servers, 1 + LONE_VISITS, one)
    alone = [np.median(rows[checkout][1:, 0]) for checkout in servers]
    for checkout, seconds in zip(servers, alone, strict=True):
        print(f"A lone visitor sees the plots of {checkout} after {seconds:.2f} s")
    return compare("That wait", alone, LONE_RATIO)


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


async def fits(host, process, options):
    """One visitor makes a master curve of 20 isotherms, and then its first Prony series."""
    lone = await lone_median(host, process)
    engineer, students = Visitor(host), [Student(host, seed) for seed in range(1, 4)]
    await asyncio.gather(engineer.open(), *(student.arrive() for student in students))
    await engineer.upload("isotherms.csv", isotherms_file(20, 16))
    offer = await engineer.reads(r'"key", "(\w+)"\], \["label", "Make the master curve')
    steps = {
        "A master curve": (partial(engineer.ask_the_list, "master", offer[1]), "Shift factors, "),
        "Its first Prony series": (partial(engineer.turn_to, "prony"), "<h2>Terms<"),
    }

    async def take(ask, shown):
        await asyncio.sleep(0.5)
        start = time.perf_counter()
        ask()
        await engineer.reads(shown)
        return time.perf_counter() - start

    met = []
    for name, step in steps.items():
        await idle({"": (host, process)})
        taking = asyncio.create_task(take(*step))
        others = (s.work(taking.done, 0.2 * n, 0.6) for n, s in enumerate(students))
        delays = np.concatenate(await asyncio.gather(*others))
        print(
            f"{name} was drawn after {await taking:.1f} s. Meanwhile {len(students)} others made "
            f"{delays.size} changes: median {1e3 * np.median(delays):.0f} ms, longest "
            f"{1e3 * delays.max():.0f} ms"
        )
        met.append(check("The longest delay over the lone median", delays.max() / lone, 5))
    return all(met)


IN_TURNS = {part.__name__: part for part in (opening, drawing)}
ALONE = {part.__name__: part for part in (changes, memory, upload, fits)}


def run(name, options, flags):
    """Whether this checkout meets the marks of one part, on a new server."""
    others = [options.beside.resolve()] if options.beside else []
    with ExitStack() as stack:
        checkouts = [ROOT, *others] if name in IN_TURNS else [ROOT]
        servers = {c: stack.enter_context(server(*flags, checkout=c)) for c in checkouts}
        if name in IN_TURNS:
            return asyncio.run(asyncio.wait_for(IN_TURNS[name](servers, options), LONGEST_PART))
        met = asyncio.run(asyncio.wait_for(ALONE[name](*servers[ROOT], options), LONGEST_PART))
    for other in others:
        if f"def {name}(" not in (other / "tests/benchmarks/load.py").read_text("utf-8"):
            continue  # an earlier release lacks this part
        print(f"The same of {other}:", flush=True)
        command = [sys.executable, "tests/benchmarks/load.py", f"--only={name}", *flags]
        command += [f"--seconds={options.seconds}", f"--visits={options.visits}"]
        with inside(other) as place:
            subprocess.run(command, **place)
    return met


def main():
    parts = [*IN_TURNS, *ALONE]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT", help="measure this one too")
    parser.add_argument("--visitors", type=int, default=VISITORS, help="in a class")
    parser.add_argument("--rounds", type=int, default=1, help="of a class opening the page")
    parser.add_argument("--seconds", type=int, default=60, help="of a class making changes")
    parser.add_argument("--visits", type=int, default=200, help="over which memory is watched")
    options, flags = parser.parse_known_args()
    if options.beside and not (options.beside / "dashboard").is_dir():
        parser.error(f"{options.beside} is not a checkout of this project")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the server is stopped too
    passed = [run(name, options, flags) for name in options.only or parts]
    return int(not all(passed))


if __name__ == "__main__":
    raise SystemExit(main())
