"""What `panel serve dashboard` runs for each visitor, and Jupyter's Panel preview once."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))  # this copy, and not one that is installed

import panel as pn

from dashboard import adapter
from dashboard.page.shell import TITLE
from dashboard.server.application import under_panel_serve
from dashboard.server.pages import jupyter_preview_page, whole_page

pn.extension()  # with no names, so that the page loads no script that it has no use for
if adapter.is_jupyter_preview():
    page = jupyter_preview_page()
else:
    page = whole_page(under_panel_serve(tuple(sys.argv[1:]), pn.config.autoreload))
page.servable(title=TITLE, location=False)
