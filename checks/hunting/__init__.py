"""Every way that a table fails: least witnesses, exact regions, and how tight each bound is."""
