"""One form for each kind of report that a ship makes."""
