"""The SimPy processes: customers, drivers and the dispatcher."""
