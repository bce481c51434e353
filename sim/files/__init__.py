"""Opening and saving a user's files, whatever they hold."""
