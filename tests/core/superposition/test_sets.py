"""Which sweeps are taken for one specimen."""

import pytest

from irt_core import read
from irt_core.superposition.sets import isotherm_sets

HEADER = "omega (rad/s),G' (Pa),G'' (Pa)"
ROWS = [f"{w},{w * 2},{w * 3}" for w in (1, 2, 4, 8, 16)]


def file(*temperatures, sample=""):
    head, cell = ("Sample,", f"{sample},") if sample else ("", "")
    rows = [f"{cell}{t},{row}" for t in temperatures for row in ROWS]
    return [f"{head}T (°C),{HEADER}", *rows]


def sets_of(files):
    found = [m for name, rows in files.items() for m in read("\n".join(rows).encode(), name=name)]
    return [[round(s.temperature - 273.15) for s in one.sweeps] for one in isotherm_sets(found)]


def singles(names, temperatures):
    return {name: file(t) for name, t in zip(names.split(), temperatures, strict=True)}


def specimens(first, second):
    return {"all.csv": first + second[1:]}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"a.csv": file(30, 10, 20)}, [[30, 10, 20]]),
        ({"batch_20_sweeps.csv": file(10, 20, 30)}, [[10, 20, 30]]),
        ({"a.csv": file(10, 20), "b.csv": file(30, 40)}, [[10, 20], [30, 40]]),
        ({"PS_run1.csv": file(10, 20), "PS_run2.csv": file(10, 20)}, [[10, 20], [10, 20]]),
        ({"PS_cold.csv": file(10, 20), "PS_hot.csv": file(30, 40)}, [[10, 20, 30, 40]]),
        ({"PE_low.csv": file(10, 30), "PE_high.csv": file(20, 40)}, [[10, 30], [20, 40]]),
        (specimens(file(10, 20, sample="A"), file(30, 40, sample="B")), [[10, 20], [30, 40]]),
        (specimens(file(10, 20, sample="A 1"), file(30, 40, sample="A 2")), [[10, 20], [30, 40]]),
        (specimens(file(10, 20, sample="A"), file(30, 40, sample="A_high")), [[10, 20, 30, 40]]),
        ({"x.csv": file(10, sample="A"), "y.csv": file(20, sample="A")}, [[10, 20]]),
        ({"A_10C.csv": file(10, sample="A"), "A_20C.csv": file(20, sample="B")}, []),
        (singles("PS_-10C.csv PS_0C.csv PS_25C.csv", (-10, 0, 25)), [[-10, 0, 25]]),
        (singles("PS170C.csv PS180C.csv", (170, 180)), [[170, 180]]),
        (singles("PS_T170.csv PS_T180.csv", (170, 180)), [[170, 180]]),
        (singles("170.csv 180.csv", (170, 180)), [[170, 180]]),
        (singles("01_PS_170C.csv 02_PS_180C.csv", (170, 180)), [[170, 180]]),
        (singles("run1.csv run2.csv", (170, 180)), [[170, 180]]),
        (
            singles("A_10C.csv B_10C.csv A_20C.csv B_30C.csv", (10, 10, 20, 30)),
            [[10, 20], [10, 30]],
        ),
        (singles("PS_100k_170C.csv PS_200k_180C.csv", (170, 180)), []),
        (singles("sample1_170C.csv sample2_180C.csv", (170, 180)), []),
        (singles("run1.csv run2.csv", (25, 25)), []),
        (singles("annealed_80C.csv annealed_120C.csv", (20, 30)), []),
        (singles("cured_80C.csv cured_120C.csv", (80, 120)), []),
        (singles("cured_2h_at_80C.csv cured_2h_at_120C.csv", (20, 30)), []),
        (singles("Fig_2C.csv Fig_3C.csv", (20, 30)), []),
        (singles("cured_80C_20C.csv cured_80C_30C.csv", (20, 30)), [[20, 30]]),
        (singles("cured_80C_20.csv cured_80C_30.csv", (20, 30)), [[20, 30]]),
        ({"cured_80C.csv": file(20, sample="A"), "cured_90C.csv": file(30, sample="A")}, []),
        (
            specimens(
                file(10, 20, sample="annealed at 80 °C"), file(30, 40, sample="annealed at 90 °C")
            ),
            [[10, 20], [30, 40]],
        ),
        ({"a.csv": [HEADER, *ROWS], "b.csv": [HEADER, *ROWS]}, []),
    ],
)
def test_one_set_for_each_specimen(files, expected):
    assert sets_of(files) == expected


def test_real_files_among_each_other(corpus):
    names = ["trios_lims_20_temperatures.txt", "epdm_rubber_long_table.csv"]
    names += ["rheoplus_five_sweeps_gums.xlsx", "trios_multisheet_gel.xls"]
    found = isotherm_sets(m for name in names for m in read(corpus / name))
    assert {one.name: len(one.sweeps) for one in found} == {
        "trios_lims_20_temperatures": 20,
        "tf_015p": 10,
        "Xantan 1% 1": 2,
    }
