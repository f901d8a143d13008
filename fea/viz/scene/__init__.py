"""What a picture shows, worked out with NumPy alone."""
