"""From a table's known columns to the sets of columns that make measurements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from irt_core.reading.meaning.columns import Column
from irt_core.reading.meaning.companions import measured
from irt_core.reading.meaning.neighbours import (
    DERIVED,
    ByQuantity,
    Members,
    axes_of,
    beside,
    is_same_axis,
    placed_axes,
)
from irt_core.reading.problems import OtherTest, Unclear
from irt_core.reading.words.units import find_unit
from irt_core.reading.words.vocabulary import KINDS, KNOWN, LAYOUTS

_OSCILLATORY = {q for t, layout in LAYOUTS.items() if KINDS[t] == "spectrum" for q in layout[1:]}
_OSCILLATORY -= {"second_frequency"}
CONDITIONS = ("temperature", "set_temperature", "sample", "segment")
RIVAL = 0.05  # two columns of frequency differ by less, where one is measured and one set
SINGLE_FREQUENCY = "a test at a single frequency"
PRONY_SERIES = "relaxation times and their weights (a Prony series)"
UNTITLED = "These columns have no title, and were not given that of the columns beside them."
AGREEING_SHARE = 0.8  # of the rows, for two columns to hold the same values


@dataclass(frozen=True, eq=False)
class ColumnGroup:
    """The columns of one layout, the axis first, with the other columns that go with them.

    `title` is what the headers call the group, and `label` tells it from the groups beside it.
    `derived` are the columns that must follow from its own, such as tan δ. `other_test` names what
    the columns hold if the axis is not theirs. If it `borrows_axis`, an earlier group has the same.
    If it `may_be_copy`, it stands beside a fuller group, and may be only a fit to that.
    """

    kind: str
    columns: dict[str, Column]
    context: dict[str, Column]
    title: str
    label: str = ""
    derived: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()
    other_test: str = ""
    borrows_axis: bool = False
    may_be_copy: bool = False


def column_groups(columns: list[Column]) -> list[ColumnGroup]:
    """One group for a plain table, and several where tables stand side by side."""
    by_quantity: dict[str, list[Column]] = {}
    for column in columns:
        by_quantity.setdefault(column.meaning.quantity, []).append(column)
    titles = _layouts(by_quantity)
    if not titles:
        raise _why_not(by_quantity)
    found = [group for title in titles for group in _column_groups(title, by_quantity)]
    return sorted(found, key=lambda group: [c.position for c in group.columns.values()])


def steady_test(context: Mapping[str, Column], rows: np.ndarray | slice) -> str:
    """The name of an oscillatory test at one frequency, from what else varies in it."""

    def extremes(quantity: str) -> tuple[float, float]:
        values = context[quantity].numbers[rows] if quantity in context else np.empty(0)
        values = values[np.isfinite(values)]
        return (values.min(), values.max()) if values.size else (0, 0)

    coldest, warmest = extremes("temperature")
    if warmest - coldest > 3:
        return "a temperature ramp"
    # Under either kind of control, an amplitude sweep raises both the strain and the stress.
    driven = [q for q in ("strain_amplitude", "stress_amplitude", "deflection") if q in context]
    ranges = [extremes(q) for q in driven or ("strain", "stress") if q in context]
    if ranges and all(high > 3 * low >= 0 for low, high in ranges):
        return "an amplitude sweep"
    return "a time sweep" if "time" in context else SINGLE_FREQUENCY


def _layouts(by_quantity: ByQuantity) -> list[str]:
    """The best complete layout over frequency and the best over time, where they exist."""
    titles = [title for title, layout in LAYOUTS.items() if set(layout) <= by_quantity.keys()]
    corrected = {q for q, cs in by_quantity.items() if any(c.basis == "corrected" for c in cs)}
    corrected &= {quantity for layout in LAYOUTS.values() for quantity in layout}
    if corrected:
        fitting = [title for title in titles if corrected <= set(LAYOUTS[title])]
        titles = fitting or [title for title in titles if set(LAYOUTS[title]) <= corrected]
    over_time = [title for title in titles if LAYOUTS[title][0] == "time"]
    over_frequency = [title for title in titles if LAYOUTS[title][0] != "time"]
    if (over_frequency or by_quantity.keys() & _OSCILLATORY) and not corrected - {"time"}:
        # An oscillatory test records time, stress and strain too.
        over_time = [t for t in over_time if _is_plainly(by_quantity[LAYOUTS[t][1]][0])]

    def leftmost(title: str) -> tuple[bool, int]:
        return KINDS[title] != "spectrum", by_quantity[LAYOUTS[title][1]][0].position

    kind = KINDS[min(over_frequency, key=leftmost)] if over_frequency else ""
    return [title for title in over_frequency if KINDS[title] == kind][:1] + over_time[:1]


def _is_plainly(column: Column) -> bool:
    is_function = column.meaning.quantity in ("modulus", "compliance", "msd")
    return is_function and "vague" not in column.meaning.traits


def _why_not(by_quantity: ByQuantity) -> Unclear | OtherTest:
    first = {quantity: columns[0] for quantity, columns in by_quantity.items()}
    present = first.keys()
    varied = {"time", "temperature", "strain", "stress", "strain_amplitude", "stress_amplitude"}
    if "frequency" in present and present & _OSCILLATORY:
        frequency = first["frequency"].numbers
        if np.nanmax(frequency) < 1.1 * np.nanmin(frequency):
            return OtherTest(steady_test(first, slice(None)))
    elif present & _OSCILLATORY and present & varied:
        test = steady_test(first, slice(None))
        storage, loss = (len(by_quantity.get(part, ())) for part in ("storage", "loss"))
        if "temperature" in present and 0 < storage != loss > 0:
            return Unclear(
                f"The storage modulus has {storage} columns and the loss modulus {loss}, so they "
                "cannot be paired. Check their headers, or choose the columns."
            )
        if test != SINGLE_FREQUENCY:
            return OtherTest(f"{test} (it has no column of frequencies)")
    elif {"relaxation_time", "modulus"} <= present:
        return OtherTest(PRONY_SERIES)
    elif "viscosity" in present or ("shear_rate" in present and "frequency" not in present):
        return OtherTest("a flow curve")
    found = ", ".join(KNOWN[q].label for q in present if KNOWN[q].dimension != "text")
    return Unclear(
        (
            f"Of its columns only these are known: {found}. "
            if found
            else "Its headers are unknown. "
        )
        + "A sweep needs both moduli in one table; copy the other there if it stands elsewhere. "
        * (len(present & {"storage", "loss"}) == 1)
        + "Choose the columns, such as frequency, storage and loss, or time and modulus."
    )


def _column_groups(title: str, by_quantity: ByQuantity) -> list[ColumnGroup]:
    axis, *quantities = (q for q in LAYOUTS[title] if q != "second_frequency")
    candidates, notes = measured(
        [_of_best_rank(by_quantity[q]) for q in quantities], len(by_quantity[axis])
    )
    groups = _groups(candidates, by_quantity[axis], has_copies=bool(notes))
    # Fits and copies beside the measurements have axes and other columns too.
    everything = groups + _stand_ins(groups, by_quantity[quantities[0]], by_quantity[axis])
    found: list[ColumnGroup] = []
    all_axes = [axes_of(members, everything, axis, by_quantity) for members in groups]
    # What drives another test beside the sweeps is no temperature or time of theirs.
    placed = all_axes + [
        placed_axes(m, everything, axis, by_quantity) for m in everything[len(groups) :]
    ]
    driven = {axes.driver: m for axes, m in zip(placed, everything, strict=True) if axes.driver}
    rest = {q: columns for q, columns in by_quantity.items() if q not in (axis, *quantities)}
    for members, axes in zip(groups, all_axes, strict=True):
        own_axis = axes.columns[0] if axes.other_test else _axis(axes.columns)
        columns = {axis: own_axis} | dict(zip(quantities, members, strict=True))
        others = {} if axes.other_test else _others(members, everything, rest, driven)
        context = {quantity: _best(near) for quantity, near in others.items()}
        if axes.second:
            context["second_frequency"] = axes.second
        derived = [column for quantity in DERIVED for column in others.get(quantity, ())]
        derived = [column for column in derived if _is_alike(column, members[0])]
        found.append(
            ColumnGroup(
                KINDS[title],
                columns,
                context,
                _title(members, own_axis),
                derived=() if axes.second else tuple(derived),
                notes=tuple(notes),
                other_test=axes.other_test,
                borrows_axis=any(g.columns[axis] is own_axis and not g.other_test for g in found),
            )
        )
    return labelled(_with_shared_conditions(found, by_quantity))


def labelled(groups: list[ColumnGroup]) -> list[ColumnGroup]:
    """Each with a label, if several of them give measurements."""
    if sum(not group.other_test for group in groups) < 2:
        return groups
    untitled = (UNTITLED,) * any(group.title for group in groups)
    return [
        replace(
            group,
            label=group.title or f"column {_first_value(group) + 1}",
            notes=tuple(dict.fromkeys(group.notes + untitled * (not group.title))),
        )
        for group in groups
    ]


def _first_value(group: ColumnGroup) -> int:
    return list(group.columns.values())[1].position


def _with_shared_conditions(groups: list[ColumnGroup], known: ByQuantity) -> list[ColumnGroup]:
    """Groups with one axis share the temperature or sample that stands before them all."""
    sharing: dict[Column, list[int]] = {}
    for i, group in enumerate(groups):
        if not group.other_test:
            sharing.setdefault(next(iter(group.columns.values())), []).append(i)
    groups = list(groups)
    for first, *others in (own for own in sharing.values() if len(own) > 1):
        start, stop = _first_value(groups[first]), _first_value(groups[others[-1]])
        shared = {
            quantity: column
            for quantity, column in groups[first].context.items()
            if quantity in CONDITIONS
            and column.position < start
            and not any(start < other.position < stop for other in known[quantity])
        }
        for i in others:
            groups[i] = replace(groups[i], context=groups[i].context | shared)
    return groups


def _others(
    members: Members,
    groups: Sequence[Members],
    by_quantity: ByQuantity,
    driven: Mapping[Column, Members],
) -> dict[str, list[Column]]:
    """Each quantity's columns that go with a group. Those in `driven` belong to other tests."""
    others = {}
    for quantity, columns in by_quantity.items():
        free = [column for column in columns if column not in driven]
        taken = [driven[column] for column in columns if column in driven]
        if free and (near := beside(free, members, [g for g in groups if g not in taken])):
            others[quantity] = near
    return others


def _stand_ins(
    groups: list[tuple[Column, ...]], firsts: list[Column], axes: list[Column]
) -> list[tuple[Column, ...]]:
    """A column for each group that the user passed over, or that has an axis to itself."""
    used = {group[0] for group in groups}
    if len(firsts) != len(axes) and groups[0][0].basis != "corrected":
        return []
    return [(column,) for column in firsts if column not in used]


def _title(members: Sequence[Column], axis: Column) -> str:
    """What the headers call a group: its title and the words beside its names."""
    qualifier = next(filter(None, (column.meaning.qualifier for column in members)), "")
    title = next(filter(None, (column.header.title for column in (*members, axis))), "")
    is_both = qualifier and title and qualifier not in title and title not in qualifier
    return f"{title}, {qualifier}" if is_both and members[0].header.title else qualifier or title


def _is_alike(column: Column, member: Column) -> bool:
    """Whether both are of one kind of deformation, as |E*| and G′ are not."""
    is_tensile = ["tensile" in c.meaning.traits for c in (column, member)]
    is_modulus = column.meaning.quantity == "complex_modulus"
    return not (is_modulus and is_tensile[0] and not is_tensile[1] and "G" in member.header.name)


def _groups(
    candidates: list[list[Column]], axes: list[Column], has_copies: bool
) -> list[tuple[Column, ...]]:
    """Pair each storage modulus with its loss modulus, and likewise in other layouts."""
    if has_copies:
        candidates = [_without_copies(columns) for columns in candidates]
    # Equal columns are separate measurements only if each has an axis of its own.
    has_own_axes = all(len(columns) == len(axes) for columns in candidates)
    narrowings = (
        lambda columns: columns if has_own_axes else _distinct(columns),
        lambda columns: [c for c in columns if not c.meaning.has_strange_unit] or columns,
        lambda columns: [c for c in columns if not c.meaning.qualifier] or columns,
    )
    for narrow in narrowings:
        candidates = [narrow(columns) for columns in candidates]
        if len(set(map(len, candidates))) == 1:
            break
    else:
        longest = max(candidates, key=len)
        raise Unclear(
            f"Both {longest[0]} and {longest[1]} could be the "
            f"{KNOWN[longest[0].meaning.quantity].label}. Choose the columns."
        )
    keys = [[_key(column) for column in columns] for columns in candidates]
    if len(set(keys[0])) == len(keys[0]) and all(set(k) == set(keys[0]) for k in keys):
        candidates = [sorted(cs, key=lambda c: keys[0].index(_key(c))) for cs in candidates]
    elif len(keys) == 2 and all(len(set(k)) == len(k) for k in keys):
        for one, other in zip(*candidates, strict=True):
            if any(_key(one)[:2]) and _key(one) != _key(other) and _key(one) in keys[1]:
                raise Unclear(
                    f"The headers of {one} and {other} name different samples. Choose the columns."
                )
    return list(zip(*candidates, strict=True))


def _without_copies(columns: list[Column]) -> list[Column]:
    """A sheet with a fit often repeats the data beside it."""
    firsts: dict[bytes, Column] = {}
    for column in columns:
        firsts.setdefault(column.numbers.tobytes(), column)
    return list(firsts.values())


def _key(column: Column) -> tuple[str, str, bool]:
    return column.meaning.qualifier, column.header.title, "tensile" in column.meaning.traits


def _of_best_rank(columns: list[Column]) -> list[Column]:
    """Of 'Strain' and 'Strain (step)', or 'Modulus' and 'Relaxation modulus', the better."""
    columns = [column for column in columns if column.basis == "corrected"] or columns
    best = max(map(_rank, columns))
    return [column for column in columns if _rank(column) == best]


def _rank(column: Column) -> tuple[bool, bool, bool]:
    traits = column.meaning.traits
    return "shifted" in traits, "preferred" in traits, "vague" not in traits


def _distinct(columns: list[Column]) -> list[Column]:
    """Without the columns that repeat the one before them, in the same unit or another."""
    kept = columns[:1]
    for column in columns[1:]:
        tolerance = 0 if column.meaning.unit == kept[-1].meaning.unit else 0.01
        if _key(column) != _key(kept[-1]) or not _agree(column, kept[-1], tolerance):
            kept.append(column)
    return kept


def _agree(one: Column, other: Column, tolerance: float) -> bool:
    """Whether two columns hold the same values, but for a factor if their units may differ."""
    ratio = one.numbers / other.numbers
    ratio = ratio[np.isfinite(ratio) & (ratio != 0)]
    factor = np.median(ratio) if tolerance and ratio.size else 1
    return bool(ratio.size and np.mean(np.abs(ratio / factor - 1) <= tolerance) > AGREEING_SHARE)


def _best(columns: list[Column]) -> Column:
    def merit(column: Column) -> tuple:
        unit = find_unit(column.meaning.unit, KNOWN[column.meaning.quantity].dimension)
        is_si = unit is not None and unit.name == "rad/s"
        is_plain = not column.meaning.has_strange_unit, not column.meaning.qualifier
        return is_plain, _rank(column), bool(unit), is_si

    return max(columns, key=merit)


def _axis(columns: list[Column]) -> Column:
    """The best of the columns of frequency or time. Frequencies of equal rank must agree."""
    if chosen := [column for column in columns if column.basis == "corrected"]:
        return chosen[0]
    best = _best(columns)
    for other in columns if best.meaning.quantity == "frequency" else ():
        is_rival = _rank(other) == _rank(best) and not other.meaning.has_strange_unit
        is_rival &= bool(other.meaning.qualifier) == bool(best.meaning.qualifier)
        if is_rival and other is not best and not is_same_axis(best, other, RIVAL, AGREEING_SHARE):
            raise Unclear(
                f"The frequencies in {best} and in {other} differ. Choose the columns: one as "
                "frequency, and the other as second_frequency if it belongs to the loss modulus."
            )
    return best
