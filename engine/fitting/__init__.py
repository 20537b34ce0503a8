"""How each shipped model is made. Not part of the wheel; run with `engine` on the path."""
