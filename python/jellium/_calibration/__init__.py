"""A theory that Monte Carlo runs correct, and the phase diagram that follows from several."""
