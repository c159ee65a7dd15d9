"""What the jobs about tsunamis share."""
