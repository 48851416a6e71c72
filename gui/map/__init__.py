"""The map. `prepare_*` and `read_backdrop` belong on a worker thread, and `MapView` shows what they return."""
