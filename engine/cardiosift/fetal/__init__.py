"""Mother, fetus and twins."""
