"""The one scrolling list under the selectors, the tree, the table and the log."""
