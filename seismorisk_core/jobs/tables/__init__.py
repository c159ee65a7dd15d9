"""The jobs that serve any table."""
