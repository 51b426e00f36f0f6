"""From edges, zones and strokes to a Preference."""
