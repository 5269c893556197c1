"""Text: clusters, widths, styled text, wrapping and bidirectional order."""
