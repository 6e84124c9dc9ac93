"""Two engines that give the same events: SimPy processes, and a compiled loop."""
