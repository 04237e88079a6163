"""The views of the page, one for each tab."""

from dashboard.page.view import View
from dashboard.views.bead import BeadView
from dashboard.views.closed_loop import ClosedLoopView
from dashboard.views.comparison import ComparisonView
from dashboard.views.master import MasterView
from dashboard.views.prony import PronyView
from dashboard.views.properties import PropertiesView
from dashboard.views.reading import ReadingView
from dashboard.views.relaxation import RelaxationView
from dashboard.views.responses import ResponseView
from dashboard.views.teaching import TeachingView

VIEWS: tuple[type[View], ...] = (
    ReadingView,
    MasterView,
    RelaxationView,
    PronyView,
    PropertiesView,
    ComparisonView,
    ClosedLoopView,
    BeadView,
    ResponseView,
    TeachingView,
)
