"""Results as pages of blocks, and those in a terminal, as HTML, as CSV or as a plot."""
