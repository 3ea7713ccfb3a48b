"""What two engines or more use."""
