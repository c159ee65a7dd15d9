"""The jobs about tsunamis."""
