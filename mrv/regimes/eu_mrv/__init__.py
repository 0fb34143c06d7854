"""The annual emissions report of Regulation (EU) 2015/757."""
