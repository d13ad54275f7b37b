"""From a level scheme's file to its emitter. docs/formats.md describes the format.

toml_text, parts   the file as a table, and that table as checked levels, arrows and parameters
arithmetic         the numbers that are written as formulas
frame              the rotating frame, and the operators in it
mistakes           what a scheme still needs, in order to shine steadily
detection, tex     where to look at it, and its equation
"""
