"""One drop: build the world, run the frames, record."""
