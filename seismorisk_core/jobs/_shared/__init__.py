"""What two or more families of jobs use."""
