"""Pickers, sliders and the small parts that the rest of the window is made of."""
