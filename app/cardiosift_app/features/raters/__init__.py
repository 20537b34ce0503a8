"""Who is labelling; importing, exporting, merging and comparing raters' labels."""
