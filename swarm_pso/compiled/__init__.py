"""The inner loops, as machine code."""
