"""What makes a region a round seat. It stands apart, so that hand calculations need not load NumPy."""

SEAT_SHARE = 0.7  # of a region's area that must be round, so that a seat may include its keyway's faces
SEAT_OFFSET = 0.65  # of the radius, from the axis to the centroid: half a cylinder has 2/π
