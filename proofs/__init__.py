"""Obligations, lemmas and label algebra, and the solvers that decide them for every n."""
