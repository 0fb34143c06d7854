"""Filing the company report of the EU ETS."""
