"""The editing core of `TextInput` and `TextArea`."""
