"""Simulated bases that speak a fleet file's own topics, and `swarm-pso rehearse`."""
