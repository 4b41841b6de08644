"""The robots' side: `AgvClient`, and the adapters that are built on it."""
