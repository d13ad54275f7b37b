"""The sensors' equations. They are posed to any route, and never know which was picked."""
