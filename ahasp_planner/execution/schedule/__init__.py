"""The routes of the unattached tasks, their times, and when to search for better ones."""
