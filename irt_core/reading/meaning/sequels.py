"""Intervals that hold a strain, but follow a step and so do not start from rest."""

from dataclasses import replace

import numpy as np

from irt_core.data.measurements import StepStrain
from irt_core.reading.meaning.interpretation import Outcome
from irt_core.reading.meaning.unused import of_find

SAME_LEVEL = 0.1  # relative; within it, an interval goes on holding the same strain
AT_REST = 0.05  # of the next strain
LONGEST_PAUSE = 0.1  # of the step's duration, for the clock to have run on
SAME_STRESS, RELEASED = 0.2, 0.2  # relative; and of the step's strain


def skip_sequels(outcomes: list[Outcome]) -> None:
    """Move each release, and each further step on a strained sample, to the other tests."""
    before: dict[int, StepStrain] = {}
    for outcome in outcomes:
        # Only the table just above, in the same columns, can hold the step before.
        before, latest = {}, before
        for find in list(outcome.finds):
            step, column = find.measurement, find.choices[0].column
            if isinstance(step, StepStrain):
                step = replace(step, time=step.time + find.clock)
                if column in latest and (test := _sequel(latest[column], step)):
                    outcome.finds.remove(find)
                    outcome.other_tests.append(test)
                    outcome.not_used.append(of_find(find.choices, test, find.lines))
                latest[column] = before[column] = step


def _sequel(first: StepStrain, second: StepStrain) -> str:
    level = np.median(second.strain) / np.median(first.strain)
    pause = second.time.min() - first.time.max()
    runs_on = 0 <= pause < LONGEST_PAUSE * np.ptp(first.time)
    if runs_on and 1 + SAME_LEVEL < level < 1 / AT_REST:
        return "a further step on a sample that is still strained"
    pulls_back = np.median(second.modulus) < 0 < np.median(first.modulus)
    stays = abs(second.stress[0] / first.stress[-1] - 1) < SAME_STRESS and level < RELEASED
    if level < 1 - SAME_LEVEL and (runs_on or pulls_back or stays):
        return "the release after a step"
    return ""
