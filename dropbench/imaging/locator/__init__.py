"""Where things are in a picture, by a small network. See docs/locator.md."""
