"""A lesson as one HTML file, with every state that its sliders can reach."""
