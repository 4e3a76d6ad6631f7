"""What long work needs from its surroundings: progress, time, packages, processes and language."""
