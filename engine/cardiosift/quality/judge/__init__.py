"""The default judge: three grades from what is left of a lead when its beats are explained."""
