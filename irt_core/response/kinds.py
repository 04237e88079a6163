"""The labels, units and sign convention of each kind of response."""

from collections.abc import Mapping
from dataclasses import dataclass

from irt_core.data.measurements import ResponseKind

VACUUM_PERMITTIVITY = 8.8541878188e-12  # F/m


@dataclass(frozen=True)
class Kind:
    """How one field writes F(ω) = F∞ + D/(iω) + ∫ f(t) exp(−iωt) dt.

    The field plots `imaginary_sign` times the imaginary part of `Response.value`, under
    `imaginary_label`. It quotes the DC term as (`dc_scale`·D) to the power `dc_power`. In a
    `passive` response neither F∞ nor D can be negative. `dc_rival` is what a DC term may be
    mistaken for, and a response that `has_leads` may always hold some inductance. In one that
    `may_vanish`, an F∞ far below the peak is as good as 0.
    """

    title: str
    real_label: str
    imaginary_label: str
    imaginary_sign: int
    unit: str
    convention: str
    kernel_label: str
    kernel_unit: str
    constant_label: str
    dc_key: str
    dc_label: str
    dc_unit: str
    dc_scale: float = 1.0
    dc_power: int = 1
    dc_rival: str = "a relaxation slower than the sweep"
    passive: bool = True
    has_leads: bool = False
    may_vanish: bool = False


KINDS: Mapping[ResponseKind, Kind] = {
    "permittivity": Kind(
        title="Dielectric permittivity",
        real_label="ε′",
        imaginary_label="ε″",
        imaginary_sign=-1,
        unit="",
        convention="ε* = ε′ − iε″ = ε∞ + σ/(iωε₀) + ∫ φ(t) exp(−iωt) dt; the loss ε″ is positive.",
        kernel_label="φ(t)",
        kernel_unit="1/s",
        constant_label="ε∞",
        dc_key="dc_conductivity",
        dc_label="DC conductivity",
        dc_unit="S/m",
        dc_scale=VACUUM_PERMITTIVITY,
        dc_rival="electrode polarisation, or a relaxation slower than the sweep",
    ),
    "impedance": Kind(
        title="Electrical impedance",
        real_label="Z′",
        imaginary_label="−Z″",
        imaginary_sign=-1,
        unit="Ω",
        convention="Z* = Z′ + iZ″ = R + iωL + 1/(iωC) + ∫ z(t) exp(−iωt) dt; "
        "a capacitor's Z″ is negative.",
        kernel_label="z(t)",
        kernel_unit="Ω/s",
        constant_label="Series resistance",
        dc_key="series_capacitance",
        dc_label="Series capacitance",
        dc_unit="F",
        dc_power=-1,
        dc_rival="a constant-phase element, or an arc that closes below the sweep",
        has_leads=True,
    ),
    "susceptibility": Kind(
        title="Optical susceptibility",
        real_label="χ′",
        imaginary_label="χ″",
        imaginary_sign=-1,
        unit="",
        convention="χ* = χ′ + iχ″ = χ∞ + ∫ χ(t) exp(+iωt) dt, as in optics; "
        "the absorption χ″ is positive.",
        kernel_label="χ(t)",
        kernel_unit="1/s",
        constant_label="χ∞",
        dc_key="dc_conductivity",
        dc_label="DC conductivity",
        dc_unit="S/m",
        dc_scale=VACUUM_PERMITTIVITY,
        may_vanish=True,
    ),
    "generic": Kind(
        title="Generic response",
        real_label="F′",
        imaginary_label="F″",
        imaginary_sign=1,
        unit="",
        convention="F = F′ + iF″ = F∞ + D/(iω) + ∫ f(t) exp(−iωt) dt; a lag has a negative F″.",
        kernel_label="f(t)",
        kernel_unit="1/s",
        constant_label="F∞",
        dc_key="dc_term",
        dc_label="DC term D",
        dc_unit="1/s",
        passive=False,
        may_vanish=True,
    ),
}
