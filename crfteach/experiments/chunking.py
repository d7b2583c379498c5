"""Past the guide. ``crfteach reproduce chunking`` searches for better settings."""
