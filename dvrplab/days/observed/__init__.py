"""Days that really happened, from an order log that says who served each order, and when."""
