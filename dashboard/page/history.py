"""Undo and Redo. A step holds the visitor's whole work, as it was before a change and after it."""

import time
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any

import param

from dashboard.page import room
from dashboard.page.samples import WORK, OpenFile, Sample
from irt_core.batch.choices import BatchChoices
from irt_core.data.measurements import Measurement

MOST_STEPS = 50
GESTURE = 1.5  # s: the moves of one slider are one step while they come closer together than this


class Drag:
    """A gesture with a known end. Its moves are one step, however long the visitor pauses."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Each sample with its `state`, the files, and where the visitor was. No data is copied."""

    samples: Mapping[Sample, Mapping[str, Any]]
    files: list[OpenFile]
    waiting: list[OpenFile]
    listed: tuple[Measurement, ...]
    selection: list[Sample]
    view: str
    batch: BatchChoices

    @property
    def work(self) -> object:
        """Equal for two snapshots between which there is nothing to undo."""
        states = [(s, [state[name] for name in WORK]) for s, state in self.samples.items()]
        return states, self.files, self.waiting, self.listed, self.batch

    @cached_property
    def weights(self) -> dict[object, int]:
        """The bytes of each file and measurement that it keeps in memory."""
        held = [
            measurement
            for sample, state in self.samples.items()
            for measurement in (sample.source, *state["isotherms"], *state["references"])
        ]
        held += [state["master"].spectrum for state in self.samples.values() if state["master"]]
        return room.weights([*held, *self.listed], self.files)


@dataclass(frozen=True, eq=False)
class Step:
    """One change. `what` names it, as in 'closing PS'."""

    what: str
    before: Snapshot
    after: Snapshot
    gesture: Hashable = None
    when: float = 0.0


class History(param.Parameterized):
    """The steps that can be undone, and those that can be redone. The next of each is last."""

    done: tuple[Step, ...] = param.Parameter(())
    undone: tuple[Step, ...] = param.Parameter(())

    def record(self, what: str, before: Snapshot, after: Snapshot, gesture: Hashable) -> None:
        """Add a step. It joins the last if it continues the same `gesture`."""
        step, done = Step(what, before, after, gesture, time.monotonic()), self.done
        last = done[-1] if done and not self.undone else None
        pause = inf if isinstance(gesture, Drag) else GESTURE
        if gesture and last and last.gesture == gesture and step.when - last.when < pause:
            step, done = replace(step, before=last.before), done[:-1]
        self.param.update(done=_newest((*done, step)), undone=())

    def back(self) -> Step | None:
        """Take the step to undo, if there is one."""
        if not self.done:
            return None
        self.param.update(done=self.done[:-1], undone=(*self.undone, self.done[-1]))
        return self.undone[-1]

    def forward(self) -> Step | None:
        """Take the step to redo, if there is one."""
        if not self.undone:
            return None
        self.param.update(done=(*self.done, self.undone[-1]), undone=self.undone[:-1])
        return self.done[-1]

    def clear(self) -> None:
        """Make the present work the starting point."""
        self.param.update(done=(), undone=())


def _newest(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    """As many as fit in a page's memory beside the open work. The last is always kept."""
    held = steps[-1].after.weights | steps[-1].before.weights
    for kept, step in enumerate(reversed(steps[-MOST_STEPS:-1]), 1):
        held |= step.before.weights
        if sum(held.values()) > room.MOST_HELD_BYTES:
            return steps[-kept:]
    return steps[-MOST_STEPS:]
