"""Finding tables: the best repair of one placement, and rows that cover all placements."""
