"""Responses other than a modulus: permittivity, impedance, susceptibility or any other."""

from typing import Any

import param
from panel.viewable import Viewable

from dashboard.page.widgets import box, control
from dashboard.plots.response import Scale, plots
from dashboard.views.scene import Scene
from dashboard.views.scene_view import Request, SceneView
from irt_core import Response, Settings, time_response
from irt_core.synthetic.examples import example, examples


class ResponseView(SceneView):
    """The kernel in time of the selected response."""

    key, title = "response", "Dielectric"
    takes = (Response,)
    opens = takes
    has_settings = True
    in_link = ("scale",)
    upload = (
        "Open a dielectric or impedance spectrum",
        "Frequency with ε′ and ε″, Z′ and ±Z″, χ′ and χ″, or real and imaginary parts; "
        "or a Gamry, BioLogic or Novocontrol export.",
    )
    invitation = (
        "Open a dielectric, impedance or optical spectrum, or any causal response.",
        "The sum that gives G(t) gives its kernel in time. The high-frequency constant and any DC "
        "conductivity are reported apart.",
    )
    examples = tuple(entry.key for entry in examples("response"))

    scale = param.Selector(
        default="auto",
        objects={
            "Automatic": "auto",
            "Logarithmic": "log",
            "Linear": "linear",
        },
        label="Vertical axes",
    )

    def sidebar(self) -> Viewable:
        return box(control(self.param.scale))

    def request(self) -> Request | None:
        if (sample := self.sample) is None:
            return None
        return scene, sample.measurement, sample.values, self.scale, sample.example


def scene(response: Response, settings: dict[str, Any], scale: Scale, key: str = "") -> Scene:
    """Both parts, the kernel and the complex plane. `key` names the example, if it is one."""
    result = time_response(response, Settings(**settings))
    return Scene(
        name=response.label or "Unnamed",
        subject=response,
        summary=result.summary(),
        plots=plots(result, scale=scale, exact=example(key).kernel if key else None),
        results=[result],
    )
