"""From a sheet as a ship or an office saved it to the plain form that the parser reads."""
