"""From sheets of cells to the tables of a ship's records."""
