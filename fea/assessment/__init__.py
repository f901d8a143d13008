"""What the values mean for the part: hand checks, safety factors, yielding, joints and warnings."""
