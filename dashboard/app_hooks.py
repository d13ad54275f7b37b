"""Reads the files as `panel serve dashboard` starts, before `--num-procs` forks."""

import sys

import panel as pn

import dashboard.serving.entry  # noqa: F401  (now, or `--dev` would unload it at an edit)
from dashboard.serving.host import under_panel_serve

under_panel_serve(tuple(sys.argv[1:]), pn.config.autoreload)
