"""Under `panel serve` the page shares its process with other apps, and must leave them alone."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
# Another app has made its own choices. Then one visit is served as `panel serve dashboard` would.
VISIT = """
import gc, json
from unittest.mock import Mock

import holoviews as hv
import panel as pn
from bokeh.core.has_props import HasProps
from bokeh.core.property.bases import Property, validation_on
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.document import Document
from bokeh.io import curdoc
from bokeh.model import Model
from bokeh.settings import settings
from panel.io.state import set_curdoc

hv.extension("matplotlib", "bokeh")
pn.extension(reconnect=True, notifications=True)


def of_the_process():
    found = {f"bokeh {name}": getattr(settings, name)() for name in (
        "perform_document_validation", "perform_error_diagnostics", "simple_ids", "resources")}
    owners = {"panel": pn.config, "holoviews": hv.config, **hv.Store.renderers}
    for owner, values in owners.items():
        found |= {f"{owner} {name}": getattr(values, name) for name in values.param}
        found[f"{owner} last plot"] = getattr(values, "last_plot", None)
    for kind in HasProps, Model, Property, PropertyDescriptor:
        found |= {f"{kind.__name__}.{n}": id(v) for n, v in vars(kind).items() if callable(v)}
    for backend in hv.Store.renderers:
        found[f"{backend} options"] = hv.Store.options(backend=backend)
    found |= {"backend": hv.Store.current_backend, "validation": validation_on()}
    found |= {"theme": curdoc().theme, "kept": curdoc().session_destroyed_callbacks}
    found |= {"gc": (gc.get_freeze_count(), gc.get_threshold(), gc.callbacks)}
    return {name: repr(value) for name, value in found.items()}


before, document = of_the_process(), Document()
context = Mock(id="one", user=None, request=Mock(arguments={}, cookies={}, headers={}))
document._session_context = lambda: context
with set_curdoc(document):
    import dashboard.main
after = of_the_process()
changed = {name: [before.get(name), now] for name, now in after.items() if before.get(name) != now}
print(json.dumps([changed, bool(document.get_model_by_name("relaxation"))]))
"""


@pytest.mark.slow
def test_a_visit_changes_nothing_for_the_other_apps():
    output = subprocess.check_output([sys.executable, "-c", VISIT], cwd=ROOT, text=True)
    changed, drawn = json.loads(output.splitlines()[-1])
    assert drawn
    assert changed == {}
