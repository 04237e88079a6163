"""The views of the page, one for each tab."""

from dashboard.page.view import View
from dashboard.views.reading import ReadingView
from dashboard.views.relaxation import RelaxationView

VIEWS: tuple[type[View], ...] = (RelaxationView, ReadingView)
