"""The ways to a master curve, for a visitor who has not chosen one."""

from collections import Counter
from functools import partial

import panel as pn

from dashboard.page.isotherms import identity
from dashboard.page.samples import label_of
from dashboard.page.store import Store
from dashboard.page.widgets import box, button, set_visible
from dashboard.text import Text, shorten, tag
from irt_core.data.measurements import Mechanical
from irt_core.data.plain_text import distinct
from irt_core.superposition.kinds import kind_of
from irt_core.superposition.sets import counted

MOST_BUTTONS = 8


class Start:
    """A button for each master curve and each set of isotherms, and a free choice of tests."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._offered: object = None
        self._sweeps: dict[str, Mechanical] = {}
        self.ticked = pn.widgets.CheckBoxGroup(margin=0, css_classes=["control", "columns"])
        self._buttons = box(css="row card")
        self._choice = box(
            Text(
                tag("h2", "Or choose among the open tests")
                + tag("p", "They need no temperature: they may differ in concentration or cure.")
            ),
            self.ticked,
            box(button("Superpose these", partial(store.guarded, self.superpose)), css="row"),
            css="card",
        )
        self.layout = box(self._buttons, self._choice, css="view")

    def refresh(self) -> None:
        """Offer what is open now."""
        store, sets = self._store, self._store.offers()
        masters = [sample for sample in store.samples if sample.superposed]
        if (
            offered := ([s.sweeps for s in sets], [(m, m.label) for m in masters])
        ) != self._offered:
            self._offered = offered
            buttons = [
                button(
                    shorten(f"Superpose the {counted(s.sweeps)}" + f" of {s.name}" * bool(s.name)),
                    partial(store.guarded, partial(store.make_master, s.sweeps)),
                    "primary",
                )
                for s in sets[:MOST_BUTTONS]
            ]
            buttons += [
                button(shorten(f"Show {m.label}"), partial(store.select, m)) for m in masters
            ]
            self._buttons.objects = buttons
        plain = self._open_sweeps()
        if plain != self._sweeps:
            self._sweeps = plain
            kinds = Counter(map(kind_of, plain.values()))
            usual = [
                label
                for label, m in plain.items()
                if kind_of(m) == max(kinds, key=kinds.__getitem__)
            ]
            self.ticked.param.update(options=list(plain), value=usual)
        set_visible(self._buttons, bool(len(self._buttons)))
        set_visible(self._choice, bool(plain))

    def superpose(self) -> None:
        """Make a master curve of the sweeps that are ticked."""
        ticked = self.ticked.value
        self._store.make_master([sweep for label, sweep in self._sweeps.items() if label in ticked])

    def _open_sweeps(self) -> dict[str, Mechanical]:
        """By a label of its own, each of the visitor's tests: a sample, or still in its file."""
        samples = [sample for sample in self._store.samples if not sample.isotherms]
        found = {identity(m): m for m in self._store.available()}
        found |= {
            identity(s.source): s.source if s.superposed else s.measurement
            for s in samples
            if not s.example
        }
        taken: set[str] = set()
        sweeps = [m for m in found.values() if isinstance(m, Mechanical) and kind_of(m)]
        return {distinct(label_of(sweep), taken): sweep for sweep in sweeps}
