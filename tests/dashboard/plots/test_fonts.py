from dataclasses import replace

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

from dashboard.command import main
from dashboard.plots import fonts
from dashboard.plots.printed import figure
from irt_core import read, reconstruct
from tests.dashboard.page import files

NAME = "凝胶"


@pytest.fixture
def installed(monkeypatch):
    """The paths of the system's fonts, which are none at first."""
    paths = []
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    fonts._search.cache_clear()
    yield paths
    fonts._search.cache_clear()


def font_of_triangles(path):
    pen, builder, glyphs = TTGlyphPen(None), FontBuilder(1000), [".notdef", "one", "two"]
    pen.moveTo((0, 0)), pen.lineTo((500, 800)), pen.lineTo((900, 0)), pen.closePath()
    builder.setupGlyphOrder(glyphs)
    builder.setupCharacterMap(dict(zip(map(ord, NAME), glyphs[1:], strict=True)))
    builder.setupGlyf(dict.fromkeys(glyphs, pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable(
        {"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"}
    )
    builder.setupOS2(), builder.setupPost(), builder.save(path)
    return str(path)


@pytest.mark.slow
def test_a_font_of_the_system_supplies_chinese_letters(installed, tmp_path):
    installed.append(font_of_triangles(tmp_path / "triangles.ttf"))
    result = reconstruct(replace(read(files.sweep())[0], label=f"{NAME} G′"))
    assert b"Triangles" in figure([result], kind="pdf")
    assert not fonts.missing_letters([NAME, "η₀ at 20 °C"])


@pytest.mark.slow
@pytest.mark.usefixtures("installed")
def test_without_such_a_font_the_command_says_so(tmp_path, capsys):
    (path := tmp_path / f"{NAME}.csv").write_bytes(files.sweep())
    assert main(["convert", str(path), "-o", str(tmp_path), "--format=pdf"]) == 0
    assert capsys.readouterr().err.count(f"No installed font has {NAME}") == 1
