"""The visual design: colours, the style sheet, icons, and text as cached images."""
