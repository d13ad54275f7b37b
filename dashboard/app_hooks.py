"""What `panel serve dashboard` runs as it starts, before `--num-procs` forks."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))  # this copy, and not one that is installed

import panel as pn

import dashboard.server.pages  # noqa: F401  (now, or `--dev` would unload it at an edit)
from dashboard.server.application import prepare_panel_serve, under_panel_serve

prepare_panel_serve(Path(__file__).parent.name)
under_panel_serve(tuple(sys.argv[1:]), pn.config.autoreload)
