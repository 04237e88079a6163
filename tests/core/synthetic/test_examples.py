import numpy as np
import pytest

from irt_core import (
    Creep,
    Displacement,
    InputError,
    Response,
    Settings,
    Spectrum,
    StepStrain,
    reconstruct,
)
from irt_core.data.ramp import TemperatureRamp
from irt_core.synthetic.examples import content, example, examples
from tests.create_data.examples import FOLDER, contents

TYPES = {
    "sweep": Spectrum,
    "isotherms": Spectrum,
    "ramp": TemperatureRamp,
    "step_strain": StepStrain,
    "creep": Creep,
    "displacement": Displacement,
    "response": Response,
}


def test_the_folder_holds_what_the_script_makes():
    made = contents()
    assert {path.name for path in FOLDER.glob("*.*")} - {"__init__.py"} == set(made)
    assert content("index.json").decode().splitlines() == made.pop("index.json").splitlines()
    for name, text in made.items():
        stored, fresh = content(name).decode().splitlines(), text.splitlines()
        assert stored[:3] == fresh[:3]
        assert "Synthetic" in stored[1]
        tables = (np.loadtxt(lines[3:], delimiter=",") for lines in (stored, fresh))
        np.testing.assert_allclose(*tables, rtol=1e-6, err_msg=name)


@pytest.mark.parametrize("entry", examples(), ids=lambda entry: entry.key)
def test_each_example_loads_with_its_exact_answer(entry):
    assert {type(item) for item in entry.measurements} == {TYPES[entry.kind]}
    if entry.kind == "response":
        assert entry.key.startswith(entry.measurements[0].kind)
        assert entry.kernel[0].size > 100
    elif entry.kind == "isotherms":
        assert len(entry.references) == 1 < len({m.temperature for m in entry.measurements})
    else:
        assert len(entry.references) == len(entry.measurements)


@pytest.mark.parametrize("entry", examples("sweep"), ids=lambda entry: entry.key)
def test_each_sweep_reconstructs_to_its_reference(entry):
    for sweep, exact in zip(entry.measurements, entry.references, strict=True):
        result = reconstruct(sweep, Settings(conditioning="paper", interpolation="spline"))
        early = result.modulus > 0.01 * np.interp(1 / result.time, sweep.omega, sweep.storage)
        early &= result.time < 1 / result.crossover
        expected = np.interp(result.time[early], exact.time, exact.modulus)
        assert np.abs(result.modulus[early] / expected - 1).mean() < 0.01


def test_an_unknown_key_lists_the_known_ones():
    with pytest.raises(InputError, match="burgers"):
        example("../index.json")
