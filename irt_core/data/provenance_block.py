"""A sweep's provenance as the `provenance_…` lines of an export, and back.

docs/library.md describes the lines. Their keys are stored in files, so they stay as they are.
"""

from collections.abc import Iterator, Mapping
from dataclasses import astuple, replace
from math import ceil
from typing import Any, cast, get_args

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.derivation import APPROXIMATE, Derivation, Source
from irt_core.data.error_sizes import approximate_changes, error_sizes
from irt_core.data.measurements import Spectrum, WlfConstants
from irt_core.data.rounding import two_figures
from irt_core.data.shifts import ShiftTable
from irt_core.data.summary import Badge, Level, Remarks
from irt_core.data.uncertainty import Uncertainty

PREFIX = "provenance_"
APART = " / "  # between the parts of a finding
MEASURED = "measured"
NODES_PER_DECADE, MOST_NODES = 6, 60
MOST_ERRORS = 24
LOST_VARIANCE = 1e-4  # the share that the principal components may leave out
SCALE = 10_000  # a component is written in whole parts of this, of the size at its node
NO_ERROR = 1e-12  # the size at a node that has none, as on the reference isotherm
RIDGE = 1e-3  # on the steps between nodes; it bridges the gaps between rows
SHIFTS = {"shift_kelvin": "temperature", "log_a_t": "log_shift", "b_t": "vertical_shift"}
REOPENED = {
    "time_domain": "This is from a time-domain test, with the errors that the export states.",
    "isotherms": "This is a master curve, with the errors of its shifts that the export states.",
    "replicates": "This is the mean of replicates, with the errors that the export states.",
}


def provenance_block(sweep: Spectrum) -> Remarks:
    """The lines, as pairs of a key and a value."""
    return tuple((PREFIX + key, value) for key, value in _lines(sweep))


def with_provenance(sweep: Spectrum, block: Mapping[str, str]) -> Spectrum:
    """The sweep with what the lines state, by key without the prefix. Damage is told in a note."""
    try:
        return replace(sweep, **_fields(sweep, block))
    except (KeyError, ValueError):
        damaged = (
            "The provenance lines of this export are damaged, so it is taken for a measured "
            "sweep, and its band may be too narrow. Export it again."
        )
        return replace(sweep, notes=(*sweep.notes, damaged))


def _lines(sweep: Spectrum) -> Iterator[tuple[str, str]]:
    made, errors = sweep.derivation, sweep.uncertainty
    yield "source", sweep.derived_from or MEASURED
    # The errors of a time-domain test vary too quickly with frequency for the nodes to follow.
    by_size = made is not None and made.source == "time_domain" and not made.approximate
    if by_size or (made and made.approximate):
        yield "approximate", "1"
    doubts = made.doubts if made else ()
    yield from _numbered("doubt", [w for w in sweep.warnings if w in doubts])
    yield from _numbered("warning", [w for w in sweep.warnings if w not in doubts])
    if made and made.source == "isotherms":
        found = [APART.join([f.code, f.level, f.label, f.detail]) for f in made.findings]
        yield from _numbered("finding", found)
    if made and sweep.temperature:
        yield "kelvin", _exact(sweep.temperature)
    if sweep.symbol_assumed:
        yield "symbol_assumed", "1"
    if sweep.wlf:
        yield "wlf", _exact(*astuple(sweep.wlf))
    if sweep.shifts:
        yield from ((key, _exact(*getattr(sweep.shifts, name))) for key, name in SHIFTS.items())
    known = np.isfinite(sweep.omega) & (sweep.omega > 0)
    if errors is None or not known.any():
        return
    yield "causal", str(int(errors.causal))
    if errors.window:
        yield "window", _exact(*errors.window)
    table, pool = errors.pooled
    omega, pool = sweep.omega[known], pool[known]
    # The first row of a pool stands for all of them.
    rows = np.union1d(np.unique(pool, return_index=True)[1], [omega.argmin(), omega.argmax()])
    omega, changes = omega[rows], table[pool[rows]]
    if by_size:
        at, sizes = error_sizes(omega, changes)
        yield "stated_at", " ".join(map(two_figures, at))
        yield "stated_percent", " ".join(map(two_figures, 100 * sizes))
        return
    size, components = _condensed(np.log(omega), changes)
    yield "nodes", _exact(omega.min(), omega.max())
    yield "size", " ".join(f"{value:.4g}" for value in size)
    yield from _numbered("error", [" ".join(map(str, row)) for row in components.tolist()])


def _fields(sweep: Spectrum, block: Mapping[str, str]) -> dict[str, Any]:
    doubts, source = _series(block, "doubt"), block["source"]
    warnings = (*doubts, *_series(block, "warning"))
    fields: dict[str, Any] = {"warnings": warnings, "notes": (*sweep.notes, *warnings)}
    if source != MEASURED:
        approximate = block.get("approximate") == "1"
        fields["notes"] += ((APPROXIMATE if approximate else REOPENED)[source],)
        fields["derivation"] = Derivation(
            cast(Source, source),
            approximate=approximate,
            doubts=doubts,
            findings=tuple(map(_finding, _series(block, "finding"))),
        )
    if "symbol_assumed" in block:
        fields["symbol_assumed"] = True
    if "kelvin" in block:
        [fields["temperature"]] = _numbers(block["kelvin"]).tolist()
    if "wlf" in block:
        reference, c1, c2, coldest, warmest = _numbers(block["wlf"]).tolist()
        fields["wlf"] = WlfConstants(reference, c1, c2, coldest, warmest)
    if SHIFTS.keys() & block.keys():
        columns: list[Any] = [tuple(_numbers(block[key]).tolist()) for key in SHIFTS]
        fields["shifts"] = ShiftTable(*columns)
    if "causal" in block:
        window = tuple(_numbers(block["window"]).tolist()) if "window" in block else None
        changes = (_from_sizes if "stated_at" in block else _expanded)(sweep.omega, block)
        fields["uncertainty"] = Uncertainty(changes, block["causal"] == "1", window)
    return fields


def _finding(text: str) -> Badge:
    code, level, label, detail = text.split(APART, 3)
    if level not in get_args(Level):
        raise ValueError("a finding has no level")
    return Badge(label, cast(Level, level), detail, code=code)


def _from_sizes(omega: Floats, block: Mapping[str, str]) -> Complexes:
    """Changes of ln G* at each ω, of the sizes that are stated at a few frequencies."""
    at, percent = _numbers(block["stated_at"]), _numbers(block["stated_percent"])
    return approximate_changes(omega, at, percent / 100)


def _condensed(x: Floats, changes: Complexes) -> tuple[Floats, Floats]:
    """The size of the errors at nodes even in x = ln ω, and their principal components as rows.

    A row has the real parts at the nodes, then the imaginary parts, in parts of `SCALE`.
    """
    intervals = np.clip(ceil(NODES_PER_DECADE * np.ptp(x) / np.log(10)), 1, MOST_NODES - 1)
    nodes = np.linspace(x.min(), x.max(), intervals + 1)
    hats = _hats(x, nodes)
    steps = np.diff(np.eye(nodes.size), axis=0)
    smoother = np.linalg.solve(hats.T @ hats + RIDGE * steps.T @ steps, hats.T)
    at_nodes = smoother @ changes
    size = np.maximum(np.linalg.norm(at_nodes, axis=1), NO_ERROR)
    shape = at_nodes / size[:, None]
    vectors, strengths, _ = np.linalg.svd(np.vstack([shape.real, shape.imag]), full_matrices=False)
    left = np.cumsum(strengths[::-1] ** 2)[::-1]
    kept = min(np.count_nonzero(left > LOST_VARIANCE * left.max(initial=0)), MOST_ERRORS)
    return size, np.rint(SCALE * (vectors * strengths).T[:kept]).astype(int)


def _expanded(omega: Floats, block: Mapping[str, str]) -> Complexes:
    """The changes of ln G* at each ω. Beyond the nodes they stay as they are at the last."""
    size, (low, high) = _numbers(block["size"]), _numbers(block["nodes"])
    rows = [_numbers(row) for row in _series(block, "error")[:MOST_ERRORS]]
    if not (0 < low <= high and 2 <= size.size <= MOST_NODES and size.min() > 0):
        raise ValueError("the nodes are not those of a sweep")
    real, imaginary = (
        np.array(rows or [np.zeros(2 * size.size)]).T.reshape(2, size.size, -1) / SCALE
    )
    if real.shape[1] != max(len(rows), 1):
        raise ValueError("the errors do not match the nodes")
    x = np.log(np.nan_to_num(omega, nan=low).clip(low, high))
    nodes = np.linspace(np.log(low), np.log(high), size.size)
    at_nodes = size[:, None] * (real + 1j * imaginary)
    return np.column_stack([np.interp(x, nodes, error) for error in at_nodes.T])


def _hats(x: Floats, nodes: Floats) -> Floats:
    """The matrix of linear interpolation from the nodes to x."""
    return np.column_stack([np.interp(x, nodes, unit) for unit in np.eye(nodes.size)])


def _exact(*values: float) -> str:
    return " ".join(repr(float(value)) for value in values)


def _numbers(text: str) -> Floats:
    values = np.array(text.split(), float)
    if not np.isfinite(values).all():
        raise ValueError("a value is not finite")
    return values


def _numbered(key: str, values: list[str]) -> Iterator[tuple[str, str]]:
    return ((f"{key}_{n}", value) for n, value in enumerate(values, 1))


def _series(block: Mapping[str, str], key: str) -> tuple[str, ...]:
    return tuple(value for name, value in block.items() if name.startswith(f"{key}_"))
