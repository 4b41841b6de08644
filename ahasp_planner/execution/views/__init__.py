"""The state as the outside world sees it. Nothing here changes a part."""
