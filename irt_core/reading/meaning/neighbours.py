"""Which axis, and which other columns, belong to each of several measurements side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from irt_core.reading.meaning.columns import Column
from irt_core.reading.words.units import find_unit

Members = Sequence[Column]
ByQuantity = Mapping[str, list[Column]]

# The test in which each of these is what varies.
DRIVERS = {
    "time": "a time sweep",
    "temperature": "a temperature ramp",
    "strain_amplitude": "an amplitude sweep",
    "stress_amplitude": "an amplitude sweep",
    "strain": "an amplitude sweep",
    "stress": "an amplitude sweep",
}
# These follow from one pair of moduli, so they are never shared.
DERIVED = (
    "tan_delta",
    "phase",
    "complex_modulus",
    "complex_viscosity",
    "eta_prime",
    "eta_double_prime",
)
SAME_FREQUENCY = 0.015  # relative; rounding to three digits explains so much
RAMP_RANGE, DRIVEN_SPAN = 3.0, 1.5  # kelvin of a temperature, and a factor for the others
COVERED = 0.8  # of a measurement's rows have a value on an axis that is its own


@dataclass(frozen=True)
class AxisColumns:
    """The columns that may be a measurement's axis, and its second member's own, if it has one.

    If none of the axes belongs to the members, `other_test` names what they are, and `driver` is
    the column that varies in it.
    """

    columns: list[Column]
    second: Column | None = None
    other_test: str = ""
    driver: Column | None = None


def axes_of(
    members: Members, groups: Sequence[Members], axis: str, known: ByQuantity
) -> AxisColumns:
    """The axis of one of the `groups` of columns."""
    axes = known[axis]
    if "second_frequency" in known:
        return AxisColumns(axes, known["second_frequency"][0])
    if axis == "frequency" and (pair := _one_each(members, axes)):
        if not is_same_axis(*pair, SAME_FREQUENCY, share=1.0):
            return AxisColumns([pair[0]], pair[1])
        if len(groups) > 1:
            return AxisColumns(list(pair))
    if any(column.basis == "corrected" for column in axes):
        return AxisColumns(axes)
    found = placed_axes(members, groups, axis, known)
    return AxisColumns(found.columns) if members[0].basis == "corrected" else found


def placed_axes(
    members: Members, groups: Sequence[Members], axis: str, known: ByQuantity
) -> AxisColumns:
    """The axis that a group's place and length give it."""
    local, peers = _in_band(known[axis], members, groups)
    if local and len(peers) == 1:
        return AxisColumns(local)
    if share := _periodic_share(members, peers, local):
        return AxisColumns(share)
    as_long = [column for column in local if column.extent == members[0].extent]
    if as_long:
        local, peers = _of_like_extent(local, members, peers)
        if len(peers) == 1 and local == as_long:
            return AxisColumns(as_long)
        if share := _periodic_share(members, peers, local):
            return AxisColumns(share)
    nearest, is_own = _nearest(members, peers if local else groups, local or known[axis], known)
    if axis != "frequency" or (len(groups) == 1 and nearest[0].extent == members[0].extent):
        return AxisColumns(nearest)
    if is_own and nearest[0] in as_long and not _trails(nearest, local, peers):
        return AxisColumns(nearest)
    is_covered = np.isfinite(nearest[0].numbers[np.isfinite(members[0].numbers)]).mean() >= COVERED
    if is_covered and _restarts_with(members[0], nearest[0]):
        return AxisColumns(nearest)
    if driver := _driver(members, groups, nearest[0], known, is_covered):
        return AxisColumns(nearest, other_test=DRIVERS[driver.meaning.quantity], driver=driver)
    return AxisColumns(
        nearest, other_test="moduli without frequencies of their own" * (not is_covered)
    )


def beside(columns: list[Column], members: Members, groups: Sequence[Members]) -> list[Column]:
    """Those of another quantity's columns that go with one of the `groups`."""
    is_derived = columns[0].meaning.quantity in DERIVED
    local, peers = _in_band(columns, members, groups)
    if not local:
        is_for_all = not {group[0].band for group in groups} & {c.band for c in columns}
        return columns[:1] * (is_for_all and not is_derived)
    if len(peers) == 1:
        return local
    # One column that is as long as the longest group may still be for all, if it comes first.
    is_first = len(local) == 1 and local[0].position < _start(peers[0])
    if is_first and not is_derived:
        return local
    local, peers = _of_like_extent(local, members, peers)
    share, remainder = divmod(len(local), len(peers))
    if not remainder:
        return local[peers.index(members) * share :][:share]
    if is_derived:
        return []
    return [column for column in local if column.position < _start(members)][-1:] or local[:1]


def is_same_axis(one: Column, other: Column, tolerance: float, share: float) -> bool:
    """Whether two columns give the same frequencies in this `share` of their rows."""
    sizes = [_size(column) for column in (one, other)]
    ratio = _plain(one) / _plain(other)
    ratio = ratio[np.isfinite(ratio) & (ratio != 0)]
    factors = [sizes[1] / sizes[0]] if all(sizes) else [1.0, 2 * np.pi, 1 / (2 * np.pi)]
    if one.header.name == other.header.name and one.meaning.unit == other.meaning.unit:
        factors = [1.0]
    agreeing = (np.abs(ratio / factor - 1) <= tolerance for factor in factors)
    return bool(ratio.size) and any(flags.mean() >= share for flags in agreeing)


def _plain(column: Column) -> np.ndarray:
    traits = column.meaning.traits
    if traits & {"log", "ln"}:
        return np.exp(column.numbers) if "ln" in traits else 10.0**column.numbers
    return column.numbers


def _size(column: Column) -> float:
    """The size of the column's unit in rad/s, or 0 if the header leaves it open."""
    unit = find_unit(column.meaning.unit, "frequency")
    if unit and unit.name != "1/s":
        return unit.size
    return float("angular" in column.meaning.traits)


def _start(members: Members) -> int:
    return min(column.position for column in members)


def _in_band(
    columns: list[Column], members: Members, groups: Sequence[Members]
) -> tuple[list[Column], list[Members]]:
    """The columns and the groups that no empty column parts from the members."""
    band = members[0].band
    peers = sorted((group for group in groups if group[0].band == band), key=_start)
    return [column for column in columns if column.band == band], peers


def _of_like_extent(
    columns: list[Column], members: Members, groups: list[Members]
) -> tuple[list[Column], list[Members]]:
    """Without the groups that are longer or shorter, and the columns that are as long as those."""
    others = {group[0].extent for group in groups} - {members[0].extent}
    peers = [group for group in groups if group[0].extent not in others]
    return [column for column in columns if column.extent not in others], peers


def _one_each(members: Members, axes: list[Column]) -> tuple[Column, Column] | None:
    """The frequencies of two members that each stand next to their own, as in ω, G′, ω, G″."""
    for side in (1, -1):
        at = {column.position + side: column for column in axes}
        own = [at[member.position] for member in members if member.position in at]
        if len(own) == 2:
            return own[0], own[1]
    # All G′ may follow one column of frequencies, and all G″ another of the same name.
    own = [column for m in members for column in [c for c in axes if c.position < m.position][-1:]]
    is_pair = len(own) == 2 and own[0] is not own[1]
    return (own[0], own[1]) if is_pair and own[0].header.name == own[1].header.name else None


def _periodic_share(members: Members, peers: Sequence[Members], axes: list[Column]) -> list[Column]:
    """The group's share of the columns, if each group has the same ones on the same sides."""
    count, remainder = divmod(len(axes), len(peers))
    if remainder or not count:
        return []
    shares = [axes[n * count : (n + 1) * count] for n in range(len(peers))]
    starts = [_start(group) for group in peers]
    # For each axis, how many groups on from its own it stands.
    places = {
        tuple(int(np.searchsorted(starts, column.position)) - n for column in share)
        for n, share in enumerate(shares)
    }
    is_periodic = len(places) == 1 and set(places.pop()) <= {0, 1}
    is_periodic &= len({tuple(column.meaning.traits for column in share) for share in shares}) == 1
    return shares[list(peers).index(members)] if is_periodic else []


def _nearest(
    members: Members, groups: Sequence[Members], axes: list[Column], known: ByQuantity
) -> tuple[list[Column], bool]:
    """The nearest axes on the side on which this table has them, and whether no group is nearer."""
    starts = sorted(map(_start, groups))
    index = starts.index(_start(members))
    # Gap n is before the start of group n.
    gaps: dict[int, list[Column]] = {}
    for column in axes:
        gaps.setdefault(int(np.searchsorted(starts, column.position)), []).append(column)
    begins_with_axis = 0 in gaps or any(
        column.position < starts[0] and _varies(column)
        for quantity in DRIVERS
        for column in known.get(quantity, ())
    )
    # AxisColumns that follow their moduli end the table too, under the same names.
    first, last = ({c.header.name for c in gaps.get(n, ())} for n in (min(gaps), len(starts)))
    leads = begins_with_axis and (0 in gaps or not first <= last)
    own = index if leads else index + 1
    on_side = [gap for gap in gaps if (gap <= own if leads else gap >= own)] or list(gaps)
    gap = min(on_side, key=lambda gap: abs(gap - own))
    found = gaps[gap]
    if 0 < gap < len(starts):
        # Between two groups, each may have put a column of frequencies.
        nearest = found[-1] if gap <= index else found[0]
        found = [c for c in found if c is nearest or is_same_axis(c, nearest, SAME_FREQUENCY, 1.0)]
    return found, gap == own


def _trails(nearest: list[Column], axes: list[Column], groups: Sequence[Members]) -> bool:
    """Whether these are a sweep's frequencies once more, as the ω in f, G′, G″, ω, t, G′, G″."""
    first = min((_start(g) for g in groups if _start(g) > axes[0].position), default=np.inf)
    leading = {column.header.name for column in axes if column.position < first}
    if leading & {column.header.name for column in nearest}:
        return False
    twins = (column for column in axes if column.header.name in leading)
    return any(is_same_axis(twin, nearest[0], SAME_FREQUENCY, 1.0) for twin in twins)


def _restarts_with(column: Column, axis: Column) -> bool:
    """Whether a column rises and falls with the frequency through several sweeps."""
    rows = np.isfinite(column.numbers) & np.isfinite(axis.numbers)
    steps, own = np.sign(np.diff([axis.numbers[rows], column.numbers[rows]]))
    sides = [own[steps == side] * side for side in (1, -1)]
    return all(side.size and np.mean(side > 0) >= COVERED for side in sides)


def _driver(
    members: Members, groups: Sequence[Members], axis: Column, known: ByQuantity, is_covered: bool
) -> Column | None:
    """What varies in place of the frequency, if a group cannot share the frequencies of another."""
    ordered, near = sorted(groups, key=_start), list[Column]()
    later = (c.position for c in known["frequency"] if c.position > _start(members))
    next_axis = min(later, default=np.inf)
    for quantity in DRIVERS:
        varying = [column for column in known.get(quantity, ()) if _varies(column)]
        # Under shared frequencies, each group may still have a time of its own.
        after_axis = [column for column in varying if column.position > axis.position]
        sharing = [group for group in ordered if axis.position < _start(group) < next_axis]
        before_next = [column for column in after_axis if column.position < next_axis]
        if is_covered and (
            _periodic_share(members, ordered, after_axis)
            or (members in sharing[1:] and _periodic_share(members, sharing, before_next))
        ):
            continue
        near += [column for column in varying if _is_next_to(column, members, groups, axis)]
    as_long = [column for column in near if column.extent == members[0].extent]
    return min(as_long or near, key=lambda c: abs(c.position - _start(members)), default=None)


def _is_next_to(column: Column, members: Members, groups: Sequence[Members], axis: Column) -> bool:
    """Whether a column stands where a group's own axis would, and not with the shared axis."""
    if members[0].band != axis.band:
        return column.band == members[0].band
    starts = sorted(map(_start, groups))
    own, gap, shared = np.searchsorted(starts, [_start(members), column.position, axis.position])
    if shared == 0:
        return bool(gap == own > 0)
    return bool(gap in (own, own + 1))


def _varies(column: Column) -> bool:
    low, high = np.nanmin(column.numbers), np.nanmax(column.numbers)
    if column.meaning.quantity == "temperature":
        return bool(high - low > RAMP_RANGE)
    return bool(high > low if column.meaning.quantity == "time" else high > DRIVEN_SPAN * low)
