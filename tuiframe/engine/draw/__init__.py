"""Drawing on planes. `tuiframe.draw` exports it."""
