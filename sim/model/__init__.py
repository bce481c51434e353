"""The day and its rules: places, stops, requests, the fleet, and the route evaluator."""
