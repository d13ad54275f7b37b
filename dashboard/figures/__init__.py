"""The charts of a study, drawn by HoloViews and Bokeh."""
