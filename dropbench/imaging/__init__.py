"""Picture to outline, baseline and needle."""
