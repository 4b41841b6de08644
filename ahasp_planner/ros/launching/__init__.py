"""Starting node processes, and keeping their traffic to themselves."""
