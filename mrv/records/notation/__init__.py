"""How numbers, dates, times, positions and ports are written in one cell."""
