"""The world: instances, travel, rules, events, and what follows from the events."""
