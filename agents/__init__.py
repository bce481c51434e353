"""The SimPy processes: arrivals, drivers, the dispatcher and the optimizer."""
