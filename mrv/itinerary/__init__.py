"""Where the ship was: its stays and voyages, from the log's evidence and the office's decisions.

`build` takes the steps in their order, and `tables` declares what they give.
"""
