"""What `panel serve dashboard` runs for each visitor."""

import sys

import panel as pn

from dashboard.serving.entry import TITLE, whole_page
from dashboard.serving.host import under_panel_serve

pn.extension()  # with no names, so that the page loads no script that it has no use for
host = under_panel_serve(tuple(sys.argv[1:]), pn.config.autoreload)
whole_page(host).servable(title=TITLE, location=False)
