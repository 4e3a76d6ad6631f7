"""What a plan is made from: meters, poles, a radio and requirements, and their checks."""
