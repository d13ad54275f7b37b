"""What `panel serve dashboard` runs for each visitor."""

import sys

import panel as pn

from dashboard.cli import content_parser
from dashboard.serving.site import Site
from dashboard.visit.entry import TITLE, served_page


def _site() -> Site:
    options = content_parser().parse_args(sys.argv[1:])
    return Site.with_processes(options.model, options.lessons)


served_page(pn.state.as_cached("corrcore", _site)).servable(title=TITLE, location=False)
