"""The locator's training, on scenes that are drawn here. See docs/locator.md.

The numbers in the drawing code are the ranges and the odds of what is drawn. They are wide on
purpose: a real photograph should look like one more of these scenes.
"""
