"""Charts drawn with Bokeh. A figure listens to nothing, so that any renderer can use it."""
