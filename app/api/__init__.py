"""The calls that `repaircert` offers, one a module. Each loads its heavy parts only when it runs."""
