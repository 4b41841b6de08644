"""State that notices its own changes, for the journal and for what is made from it."""
