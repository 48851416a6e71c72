"""What runs before the engine is imported, so that the window shows at once. Nothing here may import numpy."""
