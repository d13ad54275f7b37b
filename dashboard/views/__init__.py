"""One plot or panel a file. A view is built once, and then only takes new data."""
