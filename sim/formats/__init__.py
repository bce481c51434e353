"""Files in and out: instances and schedules."""
