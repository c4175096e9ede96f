"""Networks, labels, sector trees, symmetries, and the linear terms that they are written in."""
