"""`App`, `Widget`, layout, focus, bindings and themes."""
