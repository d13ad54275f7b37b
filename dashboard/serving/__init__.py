"""The ways to start: the command, `panel serve`, and a notebook or a script."""
