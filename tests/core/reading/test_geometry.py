"""Shear or tension: read from the columns or the clamp, set by the user, or else warned of."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import Settings, prony, read, reconstruct, superpose, to_moduli
from irt_core.export.stored import measurement_from, stored_measurement
from irt_core.export.tables import to_csv, to_gt
from irt_core.synthetic.materials import sample, solid

SWEEP = sample(solid(), 0.1, 100, 5)
WORDS = "omega (rad/s),Storage Modulus (Pa),Loss Modulus (Pa)"
ROWS = "".join(
    f"{w:.6g},{a:.6g},{b:.6g}\n"
    for w, a, b in zip(SWEEP.omega, SWEEP.storage, SWEEP.loss, strict=True)
)


def sweep(above="", header=WORDS):
    return read(f"{above}\n\n{header}\n{ROWS}".lstrip().encode(), name="a.csv")[0]


@pytest.mark.parametrize(
    ("above", "symbol"),
    [
        ("Geometry,Tension film", "E"),
        ("Geometry,3-point bending", "E"),
        ("Geometry,Three Point Bend", "E"),
        ("Clamp: Dual Cantilever", "E"),
        ("ClampType,Film Tension", "E"),
        ("Geometry,Compression", "E"),
        ("Geometry name,15 mm parallel plate compression", "E"),
        ("Geometry,Cylinder\nClamp,Compression", "E"),
        ("#DEFORMATION MODE: tensile", "E"),
        ("Measuring System: TPB40", "E"),
        ("Probenhalter: Zug", "E"),
        ("Instrument,DMA 850\nMode,Tension", "E"),
        ("# Tension film", "E"),
        ("Geometry,Shear sandwich", "G"),
        ("Geometry,Torsion rectangular", "G"),
        ("Measuring System: PP25-SN1", "G"),
        ("Geometry,25 mm parallel plate\nAxial force,1 N\nMode,Compression", "G"),
        ("Geometry,40 mm cone\nSample name,tension bar 3", "G"),
        ("", None),
        ("Sample name,Tensile bar", None),
        ("Preparation method,compression moulded", None),
        ("Axial force,1 N\nMode,Tension", None),
        ("Instrument,RSA-G2\nGeometry,15 mm parallel plate", None),
    ],
)
def test_the_clamp_settles_it_where_the_columns_do_not(above, symbol):
    found = sweep(above)
    assert (found.symbol, found.symbol_assumed) == (symbol or "G", symbol is None)


@pytest.mark.parametrize(
    ("above", "names", "symbol", "assumed"),
    [
        ("", "G' (Pa),G'' (Pa)", "G", False),
        ("", "Gp (Pa),Gpp (Pa)", "G", False),
        ("", "Shear storage modulus (Pa),Shear loss modulus (Pa)", "G", False),
        ("", "E' (Pa),E'' (Pa)", "E", False),
        ("", "STORAGE MODULUS (Pa),LOSS MODULUS (Pa)", "G", True),
        ("Geometry,Tension film", "G' (Pa),G'' (Pa)", "G", True),
        ("Geometry,Shear sandwich", "E' (Pa),E'' (Pa)", "E", True),
    ],
)
def test_the_columns_go_first_and_a_conflict_is_a_doubt(above, names, symbol, assumed):
    found = sweep(above, f"omega (rad/s),{names}")
    assert (found.symbol, found.symbol_assumed) == (symbol, assumed)


def test_the_head_of_a_file_holds_for_its_later_tables():
    steps = "".join(f"[step]\nSweep {n}\n{WORDS}\n{ROWS}\n" for n in (1, 2))
    found = read(f"Geometry,Tension film\n\n{steps}".encode(), name="a.csv")
    assert [m.symbol for m in found] == ["E", "E"]


@pytest.mark.parametrize(
    ("deformation", "symbol"), [("auto", "G"), ("shear", "G"), ("tension", "E")]
)
def test_the_user_s_choice_ends_the_warning_and_moves_no_number(deformation, symbol):
    series = prony(reconstruct(sweep(), Settings(deformation=deformation)))
    assert series.symbol == symbol
    assert ("deformation_assumed" in series.findings) == (deformation == "auto")
    assert np.array_equal(series.modulus, prony(reconstruct(sweep())).modulus)


def test_the_doubt_follows_the_data_wherever_it_goes():
    found = sweep()
    rows = "".join(f"{t:.6g},{solid().relaxation(t):.6g}\n" for t in np.geomspace(0.01, 100, 40))
    record = read(f"Time (s),Relaxation modulus (Pa)\n{rows}".encode(), name="a.csv")[0]
    made = [
        to_moduli(record),
        superpose([found, replace(found, omega=3 * found.omega)]).spectrum,
        measurement_from(stored_measurement(found)),
        read(to_csv([found]), name="b.csv")[0],
    ]
    assert [m.symbol_assumed for m in made] == [True] * 4


def test_a_file_for_reptate_warns_of_tensile_moduli():
    shear, tension = (to_gt(reconstruct(replace(SWEEP, symbol=g))) for g in "GE")
    assert b"RepTate" not in shear
    assert b"Warning: RepTate" in tension
    assert read(tension, name="a.gt")[0].symbol == "E"
