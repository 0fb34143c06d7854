"""One ship's particulars, plan and raw observations, and how they are read from a ship folder."""
