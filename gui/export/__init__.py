"""A journey as text, a calendar event, GPX or GeoJSON. No widgets, so any thread may call it."""
