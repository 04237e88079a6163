"""The last line of defence: whether what was read agrees with itself and with physics.

It needs no knowledge of how a table is laid out, so it also catches misreadings of unknown kinds.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from irt_core.arrays import Complexes, Floats, Indices
from irt_core.data.measurements import Creep, Measurement, Relaxation, Spectrum
from irt_core.reading.meaning.columns import Column
from irt_core.reading.meaning.corrections import Corrections
from irt_core.reading.meaning.headerless import growth, is_even
from irt_core.reading.meaning.layouts import PRONY_SERIES, ColumnGroup
from irt_core.reading.meaning.runs import REPEATED
from irt_core.reading.problems import Unclear
from irt_core.reading.tables import remarks
from irt_core.reading.tables.table import Table
from irt_core.reading.words.numerals import number
from irt_core.reading.words.units import find_unit
from irt_core.reading.words.vocabulary import KNOWN

DISAGREEMENT, DISAGREEING_SHARE = 0.1, 0.7  # in a logarithm, and of the rows
NEGATIVE_SHARE = 0.15  # of an axis; more are no stray rows
LARGEST_LOGARITHM = 13.0
FEWEST_JUDGED = 5  # rows
# |G*| of a material rises about as ω^(2δ/π). These are misfits of that exponent.
CONSISTENT, INCONSISTENT = 0.15, 0.2
LARGEST_MODULUS = 1e13  # Pa, ten times diamond
WRONG_WAY = 3.0  # the factor by which |G*| falls with frequency
SPARSE, SPARSEST = 0.4, 0.7  # decades between the times of a series of modes
REPLICATE, ROWS_COMPARED = 2.0, 8  # replicates differ by less than this factor in so many rows
RISEN, STEADY = 1.02, 0.98  # factors of a modulus over all the rows, and over their later half
RISE_NOISES = 2  # median second differences of ln G, which a rise must exceed
STRAIGHT = 0.02  # of its fall: how far a straight curve may lie below its chord
MOST_MODES = 100
LONG_RISE = 30.0  # a factor of time; the strain of a step rises sooner
HUMP = 1.3  # the largest weight of such a series over its first


def check_scales(
    group: ColumnGroup, values: Mapping[str, Floats], corrections: Corrections
) -> None:
    """Ask if the numbers seem to be logarithms, unless the header or the user gave their scale."""
    axis, *others = group.columns
    unscaled = [
        quantity
        for quantity, column in group.columns.items()
        if quantity not in corrections.units and not _is_logarithmic(column)
    ]
    x = group.columns[axis].numbers
    x = x[np.isfinite(x)]
    # A time-domain test of stress and strain may begin before its step.
    is_bounded = axis == "frequency" or ("stress" not in others and np.abs(x).max() < 20)
    if axis in unscaled and is_bounded and (x < 0).sum() > max(1, NEGATIVE_SHARE * x.size):
        raise Unclear(
            f"{(x < 0).sum():,} of the {x.size:,} values of {axis} in {group.columns[axis]} are "
            f"negative, so they may be logarithms. Choose the unit of {axis}, such as "
            f"log10 {KNOWN[axis].units[0]}, and those of the other columns."
        )
    if not set(others) <= set(unscaled) or any(KNOWN[q].dimension != "pressure" for q in others):
        return
    written = np.array([group.columns[quantity].numbers for quantity in others])
    if np.nanmax(np.abs(written)) > LARGEST_LOGARITHM:
        return
    told = corrections.units.get(axis)
    if (told and told.base) or (len(others) == 2 and _is_consistent_as_logarithms(group, values)):
        raise Unclear(
            f"The values in {' and '.join(str(group.columns[q]) for q in others)} may be "
            f"logarithms. Choose the unit of {others[0]}: Pa or another, or log10 Pa or another."
        )


def doubts(
    group: ColumnGroup, table: Table, measurement: Measurement, rows: Indices, is_master: bool
) -> list[str]:
    """A sentence for each reason not to believe a measurement that was read from these rows."""
    if isinstance(measurement, Spectrum):
        value = measurement.storage + 1j * measurement.loss
        found = _contradictions(group, measurement.omega, value, rows, is_master)
        unphysical = _unphysical(measurement.omega, value)
        return [
            *found,
            *unphysical,
            *_possible_residuals_or_replicates(group, table, measurement.omega, value, rows),
        ]
    if isinstance(measurement, Relaxation):
        return list(_unlike_relaxation(group, table, measurement))
    if not isinstance(measurement, Creep) or "compliance" not in group.columns:
        return []
    if np.mean(measurement.compliance < 0) > DISAGREEING_SHARE:
        return ["The compliance is negative, which no material's is. It may be a logarithm."]
    return []


def _is_logarithmic(column: Column) -> bool:
    unit = find_unit(column.meaning.unit, KNOWN[column.meaning.quantity].dimension)
    return bool(column.meaning.traits & {"log", "ln"} or (unit and unit.base))


def _is_consistent_as_logarithms(group: ColumnGroup, values: Mapping[str, Floats]) -> bool:
    x, a, b = (column.numbers for column in group.columns.values())
    omega, as_logarithms = values["frequency"], 10.0**a + 1j * 10.0**b
    if np.nanmax(a) == np.nanmin(a):
        return False
    as_written = _slope_misfit(omega, a + 1j * b)
    misfits = [_slope_misfit(omega, as_logarithms)]
    if np.nanmax(np.abs(x)) < LARGEST_LOGARITHM:
        misfits.append(_slope_misfit(10.0**x, as_logarithms))
        # Sweeps take even steps in the logarithm, so such an axis needs less proof.
        if is_even(np.diff(x[np.isfinite(x)])) and misfits[1] < CONSISTENT / 2 < as_written:
            return True
    return as_written > INCONSISTENT and any(
        misfit < min(CONSISTENT, as_written / 3) for misfit in misfits
    )


def _slope_misfit(omega: Floats, value: Complexes) -> float:
    """The median of |d ln|G*|/d ln ω − 2δ/π| over stretches of the sweep; NaN if unknown.

    That the two are about equal is a local form of the Kramers–Kronig relations.
    """
    known = np.isfinite(omega) & (omega > 0) & np.isfinite(value) & (value != 0)
    x, first = np.unique(np.log(omega[known]), return_index=True)
    if x.size < FEWEST_JUDGED:
        return np.nan
    y, step = np.log(value[known][first]), max(x.size // 8, 1)
    slope = (y.real[2 * step :] - y.real[: -2 * step]) / (x[2 * step :] - x[: -2 * step])
    return float(np.median(np.abs(slope - 2 / np.pi * y.imag[step:-step])))


def _contradictions(
    group: ColumnGroup, omega: Floats, value: Complexes, rows: Indices, is_master: bool
) -> Iterator[str]:
    """Columns that follow from the moduli, but differ from what they give."""
    if not group.derived:
        return
    shape = {"tan_delta": value.imag / value.real, "phase": np.angle(value)}
    sizes = {
        "complex_modulus": np.abs(value),
        "complex_viscosity": np.abs(value) / omega,
        "eta_prime": value.imag / omega,
        "eta_double_prime": value.real / omega,
    }
    # A master curve's other columns may not have been shifted with it.
    for expected in (shape, *({} if is_master else {q: v} for q, v in sizes.items())):
        columns = [column for column in group.derived if column.meaning.quantity in expected]
        factors = [_factor(c, expected[c.meaning.quantity], rows) for c in columns]
        # "Dynamic viscosity" is a name of |η*| too.
        if "eta_prime" in expected:
            factors += [_factor(column, sizes["complex_viscosity"], rows) for column in columns]
            columns *= 2
        judged = [(c, f) for c, f in zip(columns, factors, strict=True) if f is not None]
        if judged and all(factor != 1 for _, factor in judged):
            column, factor = judged[0]
            size = "" if np.isnan(factor) else f", by a factor of {factor:.3g}"
            yield (
                f"The moduli that were read disagree with {KNOWN[column.meaning.quantity].symbol} "
                f"in {column}{size}."
            )


def _factor(column: Column, expected: Floats, rows: Indices) -> float | None:
    """1 if a column agrees, its ratio or NaN if it does not, and None if it cannot be compared."""
    meaning, numbers = column.meaning, np.abs(column.numbers[rows])
    unit = find_unit(meaning.unit, KNOWN[meaning.quantity].dimension)
    known = np.isfinite(numbers) & (numbers > 0) & np.isfinite(expected) & (expected != 0)
    is_unclear = "vague" in meaning.traits or meaning.has_strange_unit or _is_logarithmic(column)
    if is_unclear or known.sum() < 3 or np.ptp(numbers[known]) == 0:
        return None
    ratio = np.log(numbers[known] / np.abs(expected[known]))
    if unit and unit.certain:
        sizes = [unit.size]
    elif meaning.quantity == "phase":
        sizes = [np.pi / 180, 1.0]
    elif meaning.quantity == "tan_delta":
        sizes = [1.0]
    else:
        sizes = [10.0 ** -np.round(np.median(ratio) / np.log(10))]
    for size in sizes:
        if np.mean(np.abs(ratio + np.log(size)) > DISAGREEMENT) < DISAGREEING_SHARE:
            return 1.0
    is_constant = np.median(np.abs(ratio - np.median(ratio))) < DISAGREEMENT / 2
    return float(np.exp(np.median(ratio)) * sizes[0]) if is_constant else np.nan


def _unphysical(omega: Floats, value: Complexes) -> Iterator[str]:
    size = np.abs(value)
    if size.max() > LARGEST_MODULUS and (typical := np.median(size)) > LARGEST_MODULUS:
        yield f"The moduli are about {typical:.1g} Pa, which no material has."
    if omega.size < FEWEST_JUDGED:
        return
    if np.mean(value.imag < 0) > DISAGREEING_SHARE:
        yield "Most of the loss moduli are negative, which no material's are."
    if np.log(_spread_of_repeats(omega, size)) > REPEATED:
        yield (
            "The frequencies are repeated with different moduli, as if several samples were mixed; "
            "a column chosen as sample would tell them apart."
        )
    if size[omega.argmax()] < size.max() / 2 and growth(omega, size) < 1 / WRONG_WAY:
        yield "The modulus falls steeply as the frequency rises, which no material's does."


def _spread_of_repeats(omega: Floats, size: Floats) -> float:
    """The typical factor between the moduli at one frequency, or 1 if few are repeated."""
    order = np.argsort(omega, kind="stable")
    starts = np.flatnonzero(np.diff(omega[order], prepend=0))
    if not FEWEST_JUDGED <= starts.size <= omega.size / 2:
        return 1.0
    largest, smallest = (f.reduceat(size[order], starts) for f in (np.maximum, np.minimum))
    return float(np.median(largest / smallest))


def _possible_residuals_or_replicates(
    group: ColumnGroup, table: Table, omega: Floats, value: Complexes, rows: Indices
) -> Iterator[str]:
    """Columns that the headers do not tell from residuals, or from the first of some replicates."""
    members = list(group.columns.values())[1:]
    if group.borrows_axis and not group.title and _slope_misfit(omega, value) > INCONSISTENT:
        yield (
            f"The values in {members[0]} have no frequencies of their own, and do not change with "
            "those beside them as moduli would."
        )
    if all(_has_unnamed_twin(column, table, rows[:ROWS_COMPARED]) for column in members):
        yield "Each modulus is followed by a column without a name, which may be a replicate of it."


def _has_unnamed_twin(column: Column, table: Table, rows: Indices) -> bool:
    after = column.position + 1
    if not column.header.name or after == len(table.headers) or table.headers[after].name:
        return False
    cells = ("".join(table.sheet.cells(line)[after : after + 1]) for line in table.rows[rows])
    ratio = np.array([number(cell) for cell in cells]) / column.numbers[rows]
    return bool(((ratio > 1 / REPLICATE) & (ratio < REPLICATE)).all())


def _unlike_relaxation(group: ColumnGroup, table: Table, curve: Relaxation) -> Iterator[str]:
    order = np.argsort(curve.time, kind="stable")
    time, modulus = curve.time[order], np.abs(curve.modulus[order])
    if time.size < FEWEST_JUDGED:
        return
    is_plain = "modulus" in group.columns and "vague" in group.columns["modulus"].meaning.traits
    if np.mean(curve.modulus < 0) > DISAGREEING_SHARE:
        yield "The modulus is negative, which no relaxation modulus is. It may be a logarithm."
    elif _rises(time, modulus, late=STEADY if is_plain else 1.0):
        yield "The modulus rises with time, as in curing or creep; a relaxation modulus falls."
    elif _is_logarithmic_plot(group, time, modulus):
        yield "The numbers are small and do not level off as G(t) does, so they may be logarithms."
    elif time[0] > 0:
        spacing = np.median(np.diff(np.log10(time)))
        is_unnamed = all(column.basis == "assumed" for column in group.columns.values())
        has_hump = modulus.max() > HUMP * modulus[0]
        rises_long = time[modulus.argmax()] > LONG_RISE * time[0] and time.size < MOST_MODES
        is_sparse = spacing > SPARSE or (
            is_unnamed and rises_long and is_even(np.diff(np.log(time)))
        )
        is_called_so = time.size < MOST_MODES and remarks.says_spectrum(table)
        is_called_so &= is_unnamed or is_plain
        if (is_sparse and has_hump) or (spacing > SPARSEST and is_unnamed) or is_called_so:
            yield f"The rows look like {PRONY_SERIES}, not G(t)."


def _is_logarithmic_plot(group: ColumnGroup, time: Floats, modulus: Floats) -> bool:
    """Whether small numbers without units fall along a line or ever faster; G(t) is convex."""
    if max(time[-1], modulus.max()) > LARGEST_LOGARITHM or not modulus[0] > RISEN * modulus[-1]:
        return False
    if any(c.meaning.unit or _is_logarithmic(c) for c in group.columns.values()):
        return False
    chord = np.interp(time, time[[0, -1]], modulus[[0, -1]])
    return bool(np.median(chord - modulus) < STRAIGHT * (modulus[0] - modulus[-1]))


def _rises(time: Floats, modulus: Floats, late: float) -> bool:
    """Whether a modulus rises beyond its noise, and by over the factor `late` in its later half.

    That of a step rises at first, while the strain does, and then relaxes.
    """
    half = slice(time.size // 2, None)
    if not growth(time[half], modulus[half]) > late:
        return False
    noise = np.nan_to_num(np.nanmedian(np.abs(np.diff(np.log(modulus.clip(min=1e-300)), 2))))
    # Between few rows, the second differences are those of the curve itself.
    return growth(time, modulus) > np.clip(np.exp(RISE_NOISES * noise), RISEN, WRONG_WAY)
