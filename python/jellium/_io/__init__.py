"""Files as bytes and text: atomic writes, and the published figures."""
