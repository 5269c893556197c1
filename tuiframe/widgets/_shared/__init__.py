"""What widgets of several families use."""
