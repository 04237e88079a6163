"""G′ in one file and G″ in another."""

import numpy as np
import pytest

from irt_core import InputError, read

OMEGA, OWN = np.geomspace(0.01, 100, 30), np.geomspace(0.009, 110, 37)


@pytest.fixture
def files(make, tmp_path):
    def write(names, headers=("", ""), scale=1.0):
        bodies = (
            make.lines(OMEGA, make.moduli(OMEGA).real, separator=", "),
            make.lines(OWN, make.moduli(OWN).imag / scale, separator=";").replace(".", ","),
        )
        for name, header, body in zip(names, headers, bodies, strict=True):
            (tmp_path / name).write_text(header + body.rstrip(), "utf-8")
        return [tmp_path / name for name in names]

    return write


def assert_whole(make, found, factor=1.0):
    g = make.moduli(OMEGA)
    expected = [factor * OMEGA, g.real, g.imag]
    np.testing.assert_allclose([found.omega, found.storage, found.loss], expected, rtol=0.01)


@pytest.mark.parametrize(
    "names",
    [
        ("PS_160C_Gprime.csv", "PS_160C_Gdoubleprime.csv"),
        ("PS_160C G'.csv", "PS_160C G''.txt"),
        ("storage modulus, PS_160C.csv", "loss modulus, PS_160C.csv"),
        ("PS_160C-G1.dat", "PS_160C-G2.dat"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_the_names_say_which_is_which(make, files, names, order):
    (found,) = read(files(names)[::order])
    assert_whole(make, found)
    assert (found.label, found.temperature) == ("PS_160C", pytest.approx(433.15))
    assert {"unit_assumed", "columns_assumed"} < set(found.findings.codes)


def test_each_file_keeps_its_own_headers_and_units(make, files):
    paths = files(("a.csv", "b.csv"), ("f (Hz), E' (Pa)\n", "f (Hz);E'' (kPa)\n"), scale=1000)
    (found,) = read(paths[::-1])
    assert_whole(make, found, 2 * np.pi)
    assert (found.symbol, found.assumptions, found.origin.name) == ("E", (), "b.csv + a.csv")


@pytest.mark.parametrize("headers", [("", ""), ("x, y\n", "x;y\n")])
def test_without_names_the_storage_modulus_is_first_and_units_can_be_chosen(make, files, headers):
    paths = files(("a.csv", "b.csv"), headers)
    assert_whole(make, read([path.read_bytes() for path in paths])[0])
    assert_whole(make, read(paths, units={"frequency": "Hz"})[0], 2 * np.pi)


def test_a_falling_loss_modulus_alone_is_no_relaxation(make):
    with pytest.raises(InputError, match="only G″"):
        read(make.lines(OMEGA, 1e3 * OMEGA**-0.2).encode(), name="gel_Gpp.csv")


@pytest.mark.parametrize(
    ("names", "headers", "message"),
    [
        (("a_Gp.csv", "b_Gp.csv"), ("", ""), "Both files hold G′"),
        (("20C_Gp.csv", "30C_Gpp.csv"), ("", ""), "different temperatures"),
        (("a.csv", "b.csv"), ("w, G' gel\n", "w;G'' sol\n"), "different samples"),
        (("a.csv", "b.csv"), ("", "t;G(t)\n"), "“b.csv” is not one half"),
    ],
)
def test_files_that_are_no_pair_are_refused(files, names, headers, message):
    with pytest.raises(InputError, match=message):
        read(files(names, headers))


def test_a_list_holds_two_files_with_tables(files):
    paths = files(("a.csv", "b.csv"))
    with pytest.raises(InputError, match="two files"):
        read(paths * 2)
    paths[1].write_text("")
    with pytest.raises(InputError, match=r"b\.csv: The file is empty"):
        read(paths)
