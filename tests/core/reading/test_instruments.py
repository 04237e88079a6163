"""Synthetic files in the layout of each instrument's export, and the real files of the corpus."""

import json
import subprocess
import sys

import numpy as np
import pytest

from irt_core import InputError, Relaxation, Spectrum, read, reconstruct

# The heading, the separator, and the letters of the columns: see `columns`.
SWEEPS = {
    "trios.csv": (
        "Filename,a\n[step]\nFrequency sweep - 1\n"
        "Storage modulus,Loss modulus,Tan(delta),Angular frequency,Step time,Temperature\n"
        "Pa,Pa,,rad/s,s,°C",
        ",",
        "sldwtT",
    ),
    "trios_lims.txt": (
        "[Step]\nStep name\tSweep\nNumber of points\t13\n"
        "Variables\tFrequency\tStorage modulus\tLoss modulus\nUnits\tHz\tPa\tPa",
        "\t",
        "xfsl",
    ),
    "orchestrator.txt": (
        "TestID\tDynamic Frequency Sweep\n\nFreq\tG'\tG\"\tEta*\ttan_delta\tTemp\ttime\tStrain\n"
        "rad/s\tdyn/cm²\tdyn/cm²\tP\t \t°C\ts\t%",
        "\t",
        "wSLvdTt1",
    ),
    "rheocompass.csv": (
        "Projekt:\tA\n\nErgebnis:\tB\n\nAbschnitt und Datenpunkte:\t1\t13\n"
        "Abschnittsdaten:\tPunkt Nr.\tKreisfrequenz\tSpeichermodul\tVerlustmodul\tStatus\n"
        "\t\t\t\t\t\n\t\t[rad/s]\t[Pa]\t[Pa]\t",
        "\t",
        "_nwslx",
    ),
    "rheoplus.txt": (
        "Name:\t\t\tA\nInterval:\t\t\t1\n\nMesspkt.\tKreisfrequenz\tSpeichermodul\tVerlustmodul\n"
        "\t[1/s]\t[Pa]\t[Pa]",
        "\t",
        "nwsl",
    ),
    "rheowin.txt": (
        "Thermo RheoWin\n\nNr-Seg;t en s;Om en 1/min;f en Hz;T en °C;G\" en Pa;G' en Pa;",
        ";",
        "it1fTls_",
    ),
    "kinexus.csv": (
        "Sample Description,Action Name,Time (action)(s),Temperature(°C),Frequency(Hz),"
        "Complex shear strain(%),Shear modulus (elastic component)(Pa),"
        "Shear modulus (viscous component)(Pa)",
        ",",
        "xxtTf1sl",
    ),
    "reptate.osc": (
        "T=0;Mw=94.9;chem=PI;\nFreq\tG'\tG\"\tTemp\tStrain\nrad/s\tPa\tPa\t°C\t%",
        "\t",
        "wslT1",
    ),
    "reptate_bare.osc": ("T=0;Mw=94.9;\nFreq G' G\" Temp", " ", "wslT"),
    "three_parameters.tts": ("Mw=94.9;T=25;chem=PI;", "\t", "wsl"),
    "more_names.osc": ("T=25;\nFreq\tG'\tG\"\tTemp\tEta*\nrad/s\tPa\tPa\t°C\tPa-s", "  ", "wslT"),
    "reptate.tts": ("Mw=94.9;chem=PI;\n# A master curve", " ", "wslT1"),
    "renamed_reptate.txt": ("Mw=94.9;chem=PI;", " ", "wslT1"),
}


def columns(make, letters):
    g, count = make.g, np.arange(1, 14)
    known = {"w": make.omega, "f": make.hertz, "s": g.real, "l": g.imag, "d": g.imag / g.real}
    known |= {"S": 10 * g.real, "L": 10 * g.imag, "v": 10 * abs(g) / make.omega}
    known |= {"t": 7.5 * count, "T": 25 + 0.01 * (count % 3), "n": count, "1": 1.0}
    known |= {"x": "Data point", "_": "", "i": [f"1|{n}" for n in count]}
    return [known[letter] for letter in letters]


@pytest.mark.parametrize("name", SWEEPS)
def test_an_instrument_s_sweep(make, name):
    heading, separator, letters = SWEEPS[name]
    body = make.lines(*columns(make, letters), separator=separator)
    (found,) = read(f"{heading}\n{body}".encode("cp1252"), name=name)
    make.assert_sweep(found)


def test_trios_json(make):
    names = {"w_rad/s": "Angular frequency", "s_MPa": "Storage modulus", "l_MPa": "Loss modulus"}
    headers = {k: {"DisplayName": v, "Unit": {"Name": k[2:]}} for k, v in names.items()}
    rows = [
        {"Procedure Step Id": step} | dict(zip(names, (w, g.real, g.imag), strict=True))
        for step, omega in (("a", make.omega), ("b", np.ones(9)), ("c", make.omega))
        for w, g in zip(omega, make.moduli(omega) / 1e6, strict=True)
    ]
    results = {"ColumnHeaders": headers, "Rows": rows}
    document = {
        "Procedure": {"Steps": [{"Id": key, "Name": f"Step {key}"} for key in "abc"]},
        "Results": {"Processed": results, "Original": results},
    }
    found = read(json.dumps(document, indent=1).encode("utf-8-sig"))
    assert [sweep.label for sweep in found] == ["Step a", "Step c"]
    make.assert_sweep(found[1])


def test_rheocompass_intervals_that_follow_without_a_gap(make):
    block = (
        "Interval and data points:\t1\t13\nInterval data:\tw\tG'\tG''\n"
        "\t\t\t\n\t[rad/s]\t[Pa]\t[Pa]\n"
    ) + make.body(separator="\t", before="\t")
    for found in (sweeps := read((block * 2).encode("utf-16"))):
        make.assert_sweep(found)
        assert found.notes == ()
    assert len(sweeps) == 2


@pytest.mark.parametrize("heading", ["gamma=0.5;", "gamma=0.5;\nt sxy", "gamma=0.5;\n# t Gt"])
def test_reptate_s_stress_is_divided_by_its_strain(make, heading):
    time = np.logspace(-2, 1, 9)
    (found,) = read(f"{heading}\n{make.lines(time, np.exp(-time), separator=' ')}".encode())
    assert isinstance(found, Relaxation)
    np.testing.assert_allclose(found.modulus, 2 * np.exp(-time), rtol=1e-6)


def debye(omega):
    return 3 + 5 / (1 + 1j * omega)


@pytest.mark.parametrize(
    ("heading", "separator", "sign", "kind"),
    [
        ("f (Hz),ε′,ε″", ",", -1, "permittivity"),
        ("f (Hz),eps',eps''", ",", 1, "permittivity"),
        ("f (Hz),χ′,χ″", ",", -1, "susceptibility"),
        ("f (Hz),Real part,Imaginary part", ",", 1, "generic"),
        ("f (Hz),Z' (ohm),Z'' (ohm)", ",", 1, "impedance"),
        ("f (Hz),Z' (ohm),Z'' (ohm)", ",", -1, "impedance"),
        ("Frequency (Hz);Z' (Ω);-Z'' (Ω)", ";", -1, "impedance"),
        (
            "EC-Lab ASCII FILE\nNb header lines : 4\n\nfreq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm",
            "\t",
            -1,
            "impedance",
        ),
        ("EXPLAIN\nZCURVE\tTABLE\nFreq\tZreal\tZimag\nHz\tohm\tohm", "\t", 1, "impedance"),
        ("ZPLOT2 ASCII\n  Freq(Hz)\tZ'(a)\tZ''(b)\nEnd Comments", "\t", 1, "impedance"),
        ('"ZView Calculated"\n13\n"  Freq (Hz)   Z\'(a)   Z\'\'(b)"', ", ", 1, "impedance"),
        (
            "a, 1.2.2020\nFixed value(s) : AC Volt [Vrms]=1.0\n Freq. [Hz]\t Eps'  \t Eps''  ",
            "\t ",
            -1,
            "permittivity",
        ),
    ],
)
def test_responses_come_in_one_sign_convention(make, heading, separator, sign, kind):
    value = debye(make.omega)
    body = make.lines(make.hertz, value.real, sign * value.imag, separator=separator)
    (found,) = read(f"{heading}\n{body}".encode())
    assert found.kind == kind
    assert any("column 3" in note for note in found.notes)
    np.testing.assert_allclose([found.omega, found.value], [make.omega, value], rtol=1e-6)


def test_an_inductive_impedance_keeps_its_sign(make):
    value = 10 - debye(make.omega)
    (found,) = read(f"w,Z',Z''\n{make.lines(make.omega, value.real, value.imag)}".encode())
    np.testing.assert_allclose(found.value, value, rtol=1e-6)


def test_biologic_cycles_are_impedances_although_a_permittivity_is_listed(make):
    value = debye(make.omega)
    header = "freq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm\tcycle number\tRe(Permittivity)\tIm(Permittivity)\t\n"
    cycles = [
        make.lines(make.hertz, value.real, -value.imag, n, 2, 3, separator="\t", form="{:.7E}")
        for n in (1, 2)
    ]
    found = read((header + "".join(cycles).replace(".", ",")).encode())
    assert [response.kind for response in found] == ["impedance"] * 2
    np.testing.assert_allclose(found[1].value, value, rtol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("which", [[], ["awkward"], ["misread"]])
def test_the_corpus_agrees_with_its_manifest(corpus, which):
    check = subprocess.run(
        [sys.executable, corpus.parent / "check_corpus.py", *which], capture_output=True, text=True
    )
    assert check.returncode == 0, check.stdout + check.stderr


@pytest.mark.slow
def test_every_sweep_of_the_corpus_reconstructs_or_is_refused_with_a_reason(corpus):
    manifest = json.loads((corpus / "manifest.json").read_text(encoding="utf-8"))
    files = [corpus / entry["file"] for entry in manifest if entry["kind"] == "frequency"]
    sweeps = [found for file in files for found in read(file) if isinstance(found, Spectrum)]
    reasons = []
    for sweep in sweeps:
        try:
            assert np.isfinite(reconstruct(sweep).modulus).all(), sweep.label
        except InputError as reason:
            reasons.append(str(reason))
    assert all(reasons)
    assert len(reasons) < len(sweeps) / 10
