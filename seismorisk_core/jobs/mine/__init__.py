"""The jobs of a mine."""
