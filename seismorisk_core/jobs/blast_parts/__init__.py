"""What the jobs about blasts share."""
