"""What `panel serve dashboard` runs once as it starts, before `--num-procs` forks."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))  # this copy, and not one that is installed

import panel as pn

import dashboard.server.pages  # noqa: F401  (now, or `--dev` would unload it at an edit)
from dashboard import adapter
from dashboard.console import escape_unprintable
from dashboard.server.application import under_panel_serve
from dashboard.server.routes import LECTURER_PATH

escape_unprintable()
adapter.lead_to_app(Path(__file__).parent.name)
under_panel_serve(tuple(sys.argv[1:]), pn.config.autoreload)
print(f"corrcore: to go first in a full hall, open /{LECTURER_PATH} on this server", flush=True)
