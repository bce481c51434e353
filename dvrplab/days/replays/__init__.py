"""Reading a day back from its log."""
