"""The jobs about industrial blasts."""
