"""How each shipped model is made. Not part of the wheel; an editable install finds it."""
