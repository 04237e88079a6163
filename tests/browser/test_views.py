"""The closed loop, step strain and creep, several samples and other responses."""

import numpy as np
import pytest
from playwright.sync_api import expect

from irt_core import read, reconstruct, time_response, to_moduli
from irt_core.synthetic import materials
from irt_core.synthetic.examples import content, example


def test_the_loop_of_a_sweep_follows_its_settings(visit):
    visitor = visit("?example=melt")
    visitor.tab("Closed loop")
    visitor.sees("The moduli come back within")
    before = visitor.until(lambda: visitor.curves("loop_residuals"))
    recovered = visitor.curves("loop_recovered")
    assert np.abs(recovered["G′ recovered"][1] / recovered["G′"][1] - 1)[10:-10].mean() < 0.01
    assert "G(t)" in visitor.curves("loop_relaxation")
    visitor.click("As in the paper")
    visitor.until(lambda: "G(t) from η′" in visitor.curves("loop_relaxation"))
    assert np.nanmax(np.abs(visitor.curves("loop_residuals")["G″"] - before["G″"])) > 0
    assert b"residual_loss" in visitor.download("Download CSV")[1]


def test_the_loop_takes_a_simulated_relaxation(visit, corpus):
    visitor, file = visit("?view=loop"), corpus / "reptate_md_polyethylene.gt"
    visitor.upload(file, label="Open a sweep or a G(t)")
    visitor.sees("G(t) against the measurement")
    omega, loss = visitor.until(lambda: visitor.curves("record_moduli"))["G″"]
    expected = to_moduli(read(file)[0])
    assert omega == pytest.approx(expected.omega)
    assert loss[:50] == pytest.approx(expected.loss[:50])
    assert "Negative, sign reversed" in visitor.curves("record_input")


def test_a_real_step_strain_goes_round_and_on_to_the_main_view(visit, corpus):
    visitor, file = visit(), corpus / "irheo_polyisoprene_step_strain.txt"
    visitor.upload(file)
    visitor.sees("G(t) against σ/γ")
    time, residual = visitor.until(lambda: visitor.curves("transient_check"))["Residual"]
    assert np.nanmean(np.abs(residual[time > 1])) < 5
    moduli, relaxation = read(visitor.download("Download CSV")[1])
    expected = to_moduli(read(file)[0])
    assert moduli.storage == pytest.approx(expected.storage)
    assert relaxation.modulus == pytest.approx(reconstruct(expected).modulus)
    visitor.tab("G(t)")
    visitor.until(lambda: file.stem in visitor.curves("relaxation"))
    assert visitor.curves("moduli")["G′"][1] == pytest.approx(expected.storage)


def test_the_empty_view_offers_creep(visit):
    visitor = visit()
    visitor.tab("Step & creep")
    visitor.click("Example: Burgers, creep")
    time, modulus = visitor.until(lambda: visitor.curves("transient_relaxation"))["G(t)"]
    exact = 4e4 * np.exp(-time / 0.05) + 6e3 * np.exp(-time / 8)
    assert modulus[time < 20] == pytest.approx(exact[time < 20], rel=0.01)
    assert visitor.download("Download PDF")[1].startswith(b"%PDF")


def test_twenty_samples_are_overlaid_and_exported(visit):
    names = ["<img src=x onerror=alert(1)>", *(f"Batch {n}" for n in range(2, 21))]
    rows = ["Sample,omega (rad/s),G' (Pa),G'' (Pa)"]
    for n, name in enumerate(names, 1):
        sweep = materials.sample(materials.maxwell(1e3 * n, 1), 0.01, 100, 5)
        columns = zip(sweep.omega, sweep.storage, sweep.loss, strict=True)
        rows += [f"{name},{w},{storage},{loss}" for w, storage, loss in columns]
    visitor = visit("?view=samples")
    visitor.sees("One sample is open")
    visitor.upload("batches.csv", "\n".join(rows).encode())
    visitor.click("Add the file's other 19 sweeps")
    visitor.until(lambda: len(visitor.curves("samples_relaxation")) == 21)  # and the shading
    visitor.sees(names[0])
    assert visitor.page.locator("img[src=x]").count() == 0
    visitor.page.locator("button.name").get_by_text("Batch 7", exact=True).click()
    visitor.click("As in the paper")
    visitor.sees("Conditioning: As in the paper")
    exported = visitor.download("Download CSV")[1]
    assert exported.count(b"Setting conditioning: paper") == 1
    levels = [relaxation.modulus[0] for relaxation in read(exported)]
    assert levels == pytest.approx(990 * np.arange(1, 21), rel=0.01)
    assert b"Batch 20" in visitor.download("Download SVG")[1]


def test_each_kind_of_response_has_its_own_labels(visit):
    visitor = visit("?view=response")
    visitor.click("Example: Dielectric permittivity")
    visitor.sees("DC conductivity")
    visitor.until(lambda: "φ(t)" in visitor.curves("mixed_kernel"))
    for key, plot, kernel, constant in (
        ("impedance", "log_kernel", "z(t)", "Series resistance"),
        ("susceptibility", "linear_kernel", "χ(t)", "χ∞"),
        ("generic_response", "linear_kernel", "f(t)", "F∞"),
    ):
        visitor.select("Example", example(key).title)
        visitor.until(lambda plot=plot, kernel=kernel: kernel in visitor.curves(plot))
        visitor.sees(constant)
        expect(visitor.page.locator(".plot:visible")).to_have_count(4)
    assert np.nanmin(visitor.curves("linear_kernel")["f(t)"][1]) < 0


def test_an_uploaded_response_is_inverted_and_downloaded(visit):
    visitor, data = visit(), content("impedance.csv")
    visitor.upload("cell.csv", data)
    visitor.sees("Series resistance")
    rows = [row for row in visitor.download("Download CSV")[1].splitlines() if row[:1] != b"#"]
    assert "z(t) (Ω/s)" in rows[0].decode()
    kernel = np.loadtxt(rows[1:], delimiter=",", usecols=1)
    assert kernel == pytest.approx(time_response(read(data)[0]).value)


@pytest.mark.parametrize(
    ("name", "plot", "label"),
    [
        ("dielectric_havnegpy.TXT", "mixed_imaginary", "ε″"),
        ("impedance_gamry_aborted.DTA", "log_imaginary", "−Z″"),
    ],
)
def test_real_responses_are_drawn_with_a_positive_loss(visit, corpus, name, plot, label):
    visitor = visit()
    visitor.upload(corpus / name)
    assert (visitor.until(lambda: visitor.curves(plot))[label][1] > 0).all()
