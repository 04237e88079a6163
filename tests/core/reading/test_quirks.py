"""Random quirks are read right or asked about, and damage raises only InputError."""

import contextlib
import random
import time
import tracemalloc

import pytest

from irt_core import InputError, read
from irt_core.reading.files import LAYOUTS, survey
from irt_core.reading.words.units import offered_units
from tests.core.reading import quirks
from tests.core.reading.samples import ASKING, TEXTS

PIECES = [b"\0", b"\xff", b"\n", b"\t", b" ", b",", b";", b'"', b"#", b"-", b"e9", b"e999", b"|"]
PIECES += [b"0", b"+1i", "±".encode(), b" Hz", b"G'", b"mean", b"log ", b"T=", b"\x81", b"nan"]


def mutated(data, chance):
    """With bytes changed, a stretch cut out or repeated, or lines moved."""
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data) + 1)
        stop, lines = start + chance.choice([0, 1, 1, 5, 40]), data.split(b"\n")
        lines.insert(chance.randrange(len(lines)), chance.choice(lines))
        data = chance.choice(
            [
                data[:start] + chance.choice(PIECES) + data[stop:],
                data[:start] + data[stop:],
                data[:start] + data[start:stop] * chance.choice([2, 30]) + data[stop:],
                data[:start],
                b"\n".join(lines),
                data.replace(chance.choice(PIECES), chance.choice(PIECES)),
            ]
        )
    return data


def fuzz(seed):
    chance = random.Random(seed)
    texts = [*TEXTS.values(), *(text for text, *_ in ASKING.values())]
    whole = quirks.build(seed).data if seed % 4 == 0 else chance.choice(texts).encode()
    with contextlib.suppress(InputError):
        assert read(mutated(whole, chance), name=chance.choice(["a.csv", "a.osc", "a.creep"]))


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 300, 100))
def test_a_table_of_quirks_is_read_right_or_asked_about(first):
    cases = {seed: quirks.build(seed) for seed in range(first, first + 100)}
    verdicts = {seed: quirks.judge(case) for seed, case in cases.items()}
    assert [seed for seed, verdict in verdicts.items() if verdict == "misread"] == []
    asked = [seed for seed, verdict in verdicts.items() if verdict == "asked"]
    assert all("logarithms" in cases[seed].quirks for seed in asked)
    assert all(quirks.is_answerable(cases[seed]) for seed in asked)


@pytest.mark.parametrize("seed", [442, 601, 925, 2178, 3382, 3917, 4965, 6257, 7278])
def test_neighbours_that_only_their_places_tell_apart(seed):
    assert quirks.judge(quirks.build(seed)) == "right"


@pytest.mark.slow
def test_a_mutated_file_gives_a_result_or_input_error():
    for seed in range(600):
        fuzz(seed)


@pytest.mark.slow
def test_a_mutated_file_takes_little_time_and_memory():
    """The bounds are far above what any file needs, and only catch a runaway."""
    fuzz(1)
    tracemalloc.start()
    for seed in range(600, 660):
        start = time.process_time()
        fuzz(seed)
        assert time.process_time() - start < 20, seed
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100 * 2**20


@pytest.mark.parametrize("name", ASKING)
def test_every_question_has_an_answer_among_the_choices(make, name):
    text, question, columns, units, is_right = ASKING[name]
    with pytest.raises(InputError, match=question):
        read(text.encode())
    (table,) = survey(text.encode()).tables
    assert tuple(columns) in LAYOUTS.values()
    assert max(columns.values()) <= len(table.headers)
    assert all(unit in offered_units(quantity) for quantity, unit in units.items())
    assert is_right(*read(text.encode(), columns=columns, units=units))
