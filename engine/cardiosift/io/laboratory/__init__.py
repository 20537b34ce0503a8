"""The files of laboratory systems and wearables."""
