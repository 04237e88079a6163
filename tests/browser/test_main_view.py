"""The main job, as a rheologist does it."""

import io

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

from irt_core import Settings, read, reconstruct
from irt_core.synthetic.examples import example

BURGERS = example().measurements[0]


def shows(visitor, result, label=None):
    """Wait until the plotted best estimate is this result's."""
    label = label or ("G(t) from η″" if result.paper_mode else "G(t)")

    def same():
        time, modulus = visitor.curves("relaxation").get(label, ([], []))
        drawn = np.isfinite(modulus)
        return (
            len(time) == len(result.time)
            and drawn.any()
            and np.allclose(time, result.time, rtol=1e-12, atol=0)
            and np.allclose(modulus[drawn], result.modulus[drawn], rtol=1e-9, atol=0)
        )

    visitor.until(same)


def numbers(csv):
    rows = [row for row in csv.decode("utf-8-sig").splitlines() if not row.startswith("#")]
    return np.loadtxt(rows[1:], delimiter=",", unpack=True)


def test_opens_on_the_burgers_example_in_one_screen(visit):
    visitor = visit()
    shows(visitor, reconstruct(BURGERS))
    visitor.sees("Reliable from")
    visitor.unfold()
    visitor.sees("Kramers–Kronig check")
    visitor.unfold()
    for plot in visitor.page.locator(".plot").all():
        expect(plot).to_be_in_viewport(ratio=1)
    assert visitor.page.locator(".plot").count() == 4
    inputs = visitor.page.locator("input[type=file]").all()
    labels = [entry.get_attribute("aria-label") for entry in inputs]
    assert labels == ["Open a frequency sweep", "Add a measured G(t)"]


def test_a_real_file_follows_a_setting_and_downloads_as_the_library_gives_it(visit, corpus):
    path = corpus / "reptate_polyisoprene_linear.tts"
    (sweep,) = read(path)
    visitor = visit()
    visitor.upload(path)
    shows(visitor, reconstruct(sweep))
    visitor.click("As in the paper")
    pchip = reconstruct(sweep, Settings(conditioning="paper"))
    shows(visitor, pchip)
    visitor.select("Interpolation", "Spline")
    spline = reconstruct(sweep, Settings(conditioning="paper", interpolation="spline"))
    assert not np.allclose(spline.modulus, pchip.modulus, rtol=1e-3)
    shows(visitor, spline)
    name, content = visitor.download("Download CSV")
    assert name == "reptate_polyisoprene_linear_Gt.csv"
    np.testing.assert_allclose(numbers(content)[:2], [spline.time, spline.modulus], rtol=1e-9)


def test_the_comb_the_polybutadiene_and_the_polystyrene_pair(visit, corpus):
    visitor = visit()
    names = "reptate_polybutadiene_comb.tts", "polybutadiene_linear_410k.txt"
    for name in (*names, "polystyrene_160C_sweep.csv"):
        visitor.upload(corpus / name)
        shows(visitor, reconstruct(read(corpus / name)[0]))
    visitor.upload(corpus / "polystyrene_160C_relaxation.csv", label="Add a measured G(t)")
    visitor.sees("MRAE against polystyrene_160C_relaxation")
    curves = visitor.curves("relaxation")
    (time, modulus), (when, measured) = curves["G(t)"], curves["polystyrene_160C_relaxation"]
    shared = (when > 0.5) & (when < 30)
    ratio = np.interp(when[shared], time, modulus) / measured[shared]
    assert ratio.max() / ratio.min() < 1.15  # the two tests differ in level, but not in shape


def test_a_workbook_with_several_sweeps_and_a_wrong_unit(visit):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, scale in (("Cold", 1), ("Warm", 0.1)):
        sheet = book.create_sheet(title)
        sheet.append(["Angular frequency (rad/s)", "G' (Pa)", "G'' (Pa)"])
        for row in zip(BURGERS.omega, scale * BURGERS.storage, scale * BURGERS.loss, strict=True):
            sheet.append(row)
    book.save(file)
    found = read(file.getvalue(), name="two.xlsx", units={"2.frequency": "Hz"})

    visitor = visit()
    visitor.upload("two.xlsx", file.getvalue())
    visitor.click(found[1].label)
    visitor.tab("What was read")
    visitor.sees("sheet “Warm”")
    visitor.select("Frequency: unit", "Hz")
    visitor.sees("Frequency in Hz")
    visitor.tab("G(t)")
    expected = reconstruct(found[1])
    shows(visitor, expected)
    time, modulus = numbers(visitor.download("Download CSV")[1])[:2]
    np.testing.assert_allclose([time, modulus], [expected.time, expected.modulus], rtol=1e-9)
    assert time[0] == pytest.approx(1 / (2 * np.pi * BURGERS.omega.max()))


def test_a_bad_file_leaves_the_result_and_an_ambiguous_one_asks(visit):
    visitor = visit()
    visitor.upload("notes.txt", b"nothing to see")
    expect(visitor.page.get_by_role("alert")).to_contain_text("notes.txt")
    shows(visitor, reconstruct(BURGERS))

    rows = zip(2 * BURGERS.loss, BURGERS.omega, 2 * BURGERS.storage, strict=True)
    content = "\n".join(["a,b,c", *(",".join(map(str, row)) for row in rows)]).encode()
    visitor.upload("unclear.csv", content)
    visitor.click("Choose columns and units")
    visitor.select("Frequency: column", "2: b")
    visitor.select("Storage modulus G′: column", "3: c")
    visitor.select("Loss modulus G″: column", "1: a")
    visitor.sees("Loss modulus G″ in Pa")
    visitor.tab("G(t)")
    (sweep,) = read(content, columns={"frequency": 2, "storage": 3, "loss": 1})
    shows(visitor, reconstruct(sweep))


def test_pasted_tensile_cells_are_labelled_as_such(visit):
    rows = zip(BURGERS.omega, BURGERS.storage, BURGERS.loss, strict=True)
    cells = "\n".join(["f (Hz)\tE' (kPa)\tE'' (kPa)", *("\t".join(map(str, r)) for r in rows)])
    visitor = visit()
    visitor.click("Paste cells")
    visitor.page.get_by_role("textbox", name="Cells").fill(cells)
    visitor.click("Read the cells")
    shows(visitor, reconstruct(read(cells.encode())[0]), "E(t)")
    assert {"E′", "E″"} <= set(visitor.curves("moduli"))


def test_the_plots_follow_a_dragged_slider_and_the_last_value_wins(visit):
    visitor = visit("?example=melt")
    mouse, handle = visitor.page.mouse, visitor.page.get_by_role("slider", name="Smoothing")
    before = visitor.curves("relaxation")["G(t)"]
    handle.hover()
    place = handle.bounding_box()
    mouse.down()
    mouse.move(place["x"] + 110, place["y"], steps=10)
    visitor.until(lambda: not np.array_equal(visitor.curves("relaxation")["G(t)"], before, True))
    mouse.move(place["x"] - 60, place["y"], steps=30)
    mouse.up()
    last = float(handle.get_attribute("aria-valuenow"))
    assert last < 0
    shows(visitor, reconstruct(example("melt").measurements[0], Settings(smoothing=last)))
    visitor.until(lambda: visitor.page.url.endswith(f"?example=melt&smoothing={last}"))


def test_zoom_is_shared_survives_a_setting_and_resets_with_new_data(visit):
    visitor = visit()
    page = visitor.page
    home = visitor.span("moduli")
    page.mouse.move(*visitor.position("moduli", 10, 1e3))
    page.mouse.wheel(0, -400)
    visitor.until(lambda: visitor.span("moduli") != home)
    low, high = zoomed = visitor.span("moduli")
    assert visitor.span("viscosity") == zoomed
    visitor.until(lambda: visitor.span("relaxation") == pytest.approx([1 / high, 1 / low]))
    visitor.click("As in the paper")
    shows(visitor, reconstruct(BURGERS, Settings(conditioning="paper")))
    assert visitor.span("moduli") == pytest.approx(zoomed)

    visitor.select("Example", "Comb polymer")
    comb = example("comb").measurements[0]
    shows(visitor, reconstruct(comb, Settings(conditioning="paper")))
    low, high = visitor.span("moduli")
    assert low < comb.omega.min() < comb.omega.max() < high


def test_the_cursor_is_shared_and_stands_at_the_reciprocal_in_time(visit):
    visitor = visit()
    page = visitor.page
    page.mouse.move(*visitor.position("moduli", 100, 10))
    for plot, x in (("viscosity", 100), ("relaxation", 0.01)):
        cursor = page.locator(f".plot.{plot} .cursor")
        expect(cursor).to_be_visible()
        expected = visitor.position(plot, x, 1)[0]
        assert cursor.bounding_box()["x"] == pytest.approx(expected, abs=2)


def test_the_check_comes_and_goes_with_the_automatic_mode(visit):
    visitor = visit("?conditioning=paper")
    plots = visitor.page.locator(".plot:visible")
    expect(plots).to_have_count(4)
    visitor.click("Automatic")
    expect(visitor.page.locator(".plot.check")).to_be_visible()
    expect(plots).to_have_count(4)
    expect(plots.last).to_be_in_viewport(ratio=1)
    assert visitor.span("check") == visitor.span("moduli")
    visitor.click("As in the paper")
    expect(visitor.page.locator(".plot.jumps")).to_be_visible()
    expect(plots).to_have_count(4)


def test_hover_gives_units_and_points_are_left_out_by_click_and_by_range(visit):
    visitor = visit()
    page = visitor.page

    def at(row):
        return visitor.position("moduli", BURGERS.omega[row], BURGERS.storage[row])

    page.mouse.move(*at(5))
    visitor.sees(f"{BURGERS.omega[5]:.4g} rad/s")
    page.mouse.click(*at(5))
    visitor.sees("1 point excluded by you")
    assert visitor.curves("moduli")["Excluded"][0].tolist() == [BURGERS.omega[5]] * 2
    shows(visitor, reconstruct(BURGERS, Settings(left_out=[5])))
    page.mouse.click(*at(5))
    visitor.until(lambda: "Excluded" not in visitor.curves("moduli"))

    page.locator("[title^='Exclude a range']").click()
    (left, y), (right, _) = at(10), at(13)
    page.mouse.move(left - 2, y)
    page.mouse.down()
    page.mouse.move(right + 2, y, steps=5)
    page.mouse.up()
    shows(visitor, reconstruct(BURGERS, Settings(left_out=[10, 11, 12, 13])))
    visitor.click("Reset settings")
    shows(visitor, reconstruct(BURGERS))


def test_every_download_is_of_its_kind(visit):
    visitor = visit()
    starts = {"Excel": b"PK", ".gt": b"gamma", "SVG": b"<?xml", "PDF": b"%PDF", "PNG": b"\x89PNG"}
    for option, start in (starts | {"Report": b"<!"}).items():
        assert visitor.download(f"Download {option}")[1].startswith(start)


def test_a_project_reopens_to_the_same_numbers(visit):
    expected = reconstruct(example("comb").measurements[0], Settings(smoothing=1, left_out=[3]))
    first = visit("?example=comb&smoothing=1&left_out=3")
    first.click("Save or open a project")
    name, content = first.download("Save Project")
    second = visit()
    shows(second, reconstruct(BURGERS))
    second.upload(name, content[:-20])
    second.sees("damaged")
    second.upload(name, content)
    shows(second, expected)
    second.sees("MRAE against Exact G(t)")
