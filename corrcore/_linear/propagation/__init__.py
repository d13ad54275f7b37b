"""Evolution in time, exp(Lt), and curves that are made of it."""
