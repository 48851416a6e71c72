"""Dialogs. Each is opened with `open()`, hands its result to the state, and deletes itself."""
