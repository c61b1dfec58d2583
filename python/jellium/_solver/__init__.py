"""What the methods share: their registry, the request that they hand to C++, and minimisation."""
