"""The event log, and all that follows from it: the state, the audit and the metrics."""
