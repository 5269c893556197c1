"""The `tuiframe` command and its demo apps."""
