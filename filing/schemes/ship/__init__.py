"""Filing a ship's emissions report."""
