"""The main window's content, and the wiring between its parts."""
