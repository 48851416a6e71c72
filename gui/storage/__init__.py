"""How the user's choices are kept on disk. The shell reads one file before the engine is imported."""
