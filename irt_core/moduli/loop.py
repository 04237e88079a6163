"""The closed loop: moduli to G(t) and back, with what is lost on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.data.creep_start import positive_rows
from irt_core.data.derivation import Derivation
from irt_core.data.displacement import Displacement
from irt_core.data.measurements import Creep, Reference, Relaxation, Spectrum, StepStrain
from irt_core.data.notebook import Shown
from irt_core.data.spans import duration
from irt_core.data.summary import Findings, Readout, ResultTable, Summary, sentences
from irt_core.data.uncertainty import Uncertainty
from irt_core.moduli.conversion import Record, to_moduli
from irt_core.moduli.relaxation import from_relaxation
from irt_core.moduli.step_strain import timing
from irt_core.numerics.curves.samples import binned
from irt_core.relaxation.reconstruction import reconstruct
from irt_core.relaxation.result import Reconstruction
from irt_core.settings import Settings

MARGIN = 10.0  # the factor left unscored at each edge of a sweep, and after the rise of a step
MOST_FREQUENCIES = 300
MISSING_LOSS = 0.1  # of |G*|, at the highest frequency
FEWEST_TIMES = 10  # of the trusted part, for it to go back alone
JUST_BELOW, JUST_ABOVE = 0.999, 1.001  # so that rounding drops no point that lies on a bound
COLUMNS = (
    "The moduli that came back from the loop, then those that went in. A residual "
    "is their difference over the size of the complex modulus; the scored rows give the error."
)


@dataclass(frozen=True, eq=False)
class TimeResiduals:
    """A measured G(t) or σ/γ binned in ln t, and the relative residual of G(t) against it."""

    time: Floats
    record: Floats
    residual: Floats
    scored: Flags

    @property
    def error(self) -> float | None:
        """The mean of |residual| over the scored times, evenly in ln t."""
        if np.count_nonzero(self.scored) < 2:
            return None
        share = np.gradient(np.log(self.time))[self.scored]
        return float(np.average(np.abs(self.residual[self.scored]), weights=share))


@dataclass(frozen=True, eq=False)
class Loop(Shown):
    """Moduli, their G(t), and the moduli recovered from it.

    Attributes
    ----------
    record : Relaxation, StepStrain, Creep or None
        Where the loop began, unless it began with a sweep.
    result : Reconstruction
        G(t). Its `spectrum` is the sweep, or the moduli of the record.
    given, recovered : Spectrum
        The moduli in use, and those that came back, at the same increasing frequencies.
    storage_residual, loss_residual : ndarray
        (recovered − given)/|G*|. Those a decade in from both edges are `scored`.
    in_time : TimeResiduals or None
        G(t) against the record. None for a sweep and for creep.
    """

    record: Relaxation | StepStrain | Creep | None
    result: Reconstruction
    given: Spectrum
    recovered: Spectrum
    storage_residual: Floats
    loss_residual: Floats
    scored: Flags
    in_time: TimeResiduals | None
    notes: tuple[str, ...]

    @property
    def error(self) -> float | None:
        """The mean relative error of G* over the scored frequencies."""
        size = np.hypot(self.storage_residual, self.loss_residual)[self.scored]
        return float(size.mean()) if size.size else None

    @property
    def readouts(self) -> tuple[Readout, ...]:
        """The errors that could be scored, in per cent."""
        g = self.given.symbol
        against = "σ/γ" if isinstance(self.record, StepStrain) else "the measurement"
        in_time = self.in_time.error if self.in_time else None
        rows = [
            ("loop_error", f"{g}* after the loop, a decade in from the edges", self.error),
            ("record_error", f"{g}(t) against {against}", in_time),
        ]
        return tuple(Readout(key, label, 100 * e, "%") for key, label, e in rows if e is not None)

    @property
    def findings(self) -> Findings:
        """Those of its G(t)."""
        return self.result.findings

    @property
    def verdict(self) -> str:
        """How well the moduli came back."""
        if self.error is None:
            return "The sweep spans less than two decades, which is too little to score the loop."
        percent = float(f"{100 * self.error:.2g}")
        return f"The moduli come back within {percent:g} % on average."

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """That of its G(t), after a table of the moduli that went in and came back."""
        curve, [back] = self.result.summary(references), self.recovered.summary().tables
        moduli = ResultTable(
            quantity=f"{back.quantity} after the closed loop",
            columns={
                **back.columns,
                "given_storage (Pa)": self.given.storage,
                "given_loss (Pa)": self.given.loss,
                "residual_storage": self.storage_residual,
                "residual_loss": self.loss_residual,
                "scored": self.scored,
            },
            source=self.result.spectrum.provenance,
            remarks=(("Columns", COLUMNS), self.result.range_remark),
            notes=self.notes,
            readouts=self.readouts,
            sweep=self.recovered,
        )
        return replace(curve, tag="loop", verdict=self.verdict, tables=(moduli, *curve.tables))


def closed_loop(
    source: Reconstruction | Spectrum | Record,
    settings: Settings | None = None,
) -> Loop:
    """Go round from a sweep or from a time-domain test. A `Reconstruction` is used as it is."""
    if isinstance(source, Displacement):
        source = source.creep()
    record = source if isinstance(source, Relaxation | StepStrain | Creep) else None
    if isinstance(source, Reconstruction):
        result = source
    else:
        result = reconstruct(
            source if isinstance(source, Spectrum) else to_moduli(source), settings
        )
    return loop_of(result, record)


def loop_of(result: Reconstruction, record: Relaxation | StepStrain | Creep | None) -> Loop:
    """The way back from a G(t). `record` is the time-domain test that its moduli came from."""
    eta, sweep = result.measured, result.spectrum
    rows = slice(None, None, -(-eta.omega.size // MOST_FREQUENCIES))
    omega = eta.omega[rows]
    given = omega * (eta.double_prime[rows] + 1j * eta.prime[rows])
    relaxation, notes = _trusted_part(result)
    back = from_relaxation(relaxation.time, relaxation.modulus, simulated=False)
    recovered = back.modulus(omega)
    if result.solvent_viscosity:
        recovered += 1j * omega * result.solvent_viscosity
        notes += ("The solvent's viscosity, which acts only at t = 0, was added back.",)
    residual = (recovered - given) / np.abs(given)
    if residual[-1].imag < -MISSING_LOSS and abs(residual[-1].real) < -residual[-1].imag / 2:
        notes += (
            "The loss that is missing at high frequency is a viscosity, such as a solvent's, "
            "which has relaxed before the first time of the curve.",
        )
    given_sweep, recovered_sweep = (
        Spectrum(omega, modulus.real, modulus.imag, label=sweep.label, symbol=sweep.symbol)
        for modulus in (given, recovered)
    )
    causal = Uncertainty(np.zeros((omega.size, 1), complex), causal=True)  # one G(t) gave both
    lowest, highest = JUST_BELOW * MARGIN * omega[0], JUST_ABOVE * eta.omega[-1] / MARGIN
    return Loop(
        record=record,
        result=result,
        given=given_sweep,
        recovered=replace(
            recovered_sweep, uncertainty=causal, derivation=Derivation("time_domain")
        ),
        storage_residual=residual.real,
        loss_residual=residual.imag,
        scored=(omega >= lowest) & (omega <= highest),
        in_time=_against(record, result) if isinstance(record, Reference) else None,
        notes=(*notes, " ".join(["The way back to the moduli:", *sentences(back.notes)])),
    )


def _trusted_part(result: Reconstruction) -> tuple[Relaxation, tuple[str, ...]]:
    """G(t) up to its last reliable time, unless that leaves less than a decade.

    In the paper's mode the whole curve goes back, ripple and all, as it does in the paper.
    """
    time = result.time
    last = time[-1] if result.paper_mode else time[result.trusted].max(initial=0)
    kept = time <= last
    if last < MARGIN * time[0] or np.count_nonzero(kept) < FEWEST_TIMES or kept.all():
        return Relaxation(time, result.modulus), ()
    note = f"The curve was used up to {duration(last)}, as far as it can be trusted."
    return Relaxation(time[kept], result.modulus[kept]), (note,)


def _against(record: Reference, result: Reconstruction) -> TimeResiduals | None:
    onset, rise = timing(record) if isinstance(record, StepStrain) else (0.0, 0.0)
    time, modulus = record.time - onset, record.modulus
    rows = np.flatnonzero(positive_rows(time, np.abs(modulus)))
    first, last = JUST_BELOW * result.time[0], JUST_ABOVE * result.time[-1]
    rows = rows[(time[rows] >= first) & (time[rows] <= last)]
    if np.unique(time[rows]).size < 2:
        return None
    rows = rows[np.argsort(time[rows])]
    samples, known = binned(np.log(time[rows]), modulus[rows]), np.log(result.time)
    x, measured = samples.x[samples.y != 0], samples.y[samples.y != 0]
    residual = (np.interp(x, known, result.modulus) - measured) / np.abs(measured)
    scored = (np.interp(x, known, result.trusted) == 1) & (np.exp(x) >= MARGIN * rise)
    return TimeResiduals(np.exp(x), measured, residual, scored)
