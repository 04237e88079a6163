"""`irt convert --figure-width`."""

from xml.etree import ElementTree

import pytest

from dashboard.command import main
from irt_core.synthetic.examples import content


@pytest.mark.parametrize(("flags", "centimetres"), [([], 17), (["--figure-width", "one"], 8.5)])
def test_a_figure_is_as_wide_as_a_journals_columns(tmp_path, flags, centimetres):
    (file := tmp_path / "melt.csv").write_bytes(content("melt.csv"))
    assert main(["convert", str(file), "--format", "svg", "-o", str(tmp_path), *flags]) == 0
    width = ElementTree.parse(tmp_path / "melt_Gt.svg").getroot().get("width")
    assert float(width.removesuffix("pt")) / 72 * 2.54 == pytest.approx(centimetres)
