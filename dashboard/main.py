"""The script that `panel serve dashboard` runs for each visitor."""

from dashboard.server.visit import serve
from dashboard.views import VIEWS

serve(VIEWS)
