"""One analysis over many recordings: in parallel, resumable, and safe for the files around it."""
