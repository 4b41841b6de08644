"""The routes, all built on `base`. They know the `Context`, and not the server that holds it."""
