"""A table as C or as LaTeX, generated from its one text."""
