"""The Python front of the simulator: DataFrames, plots, stepping by hand, and learning."""
