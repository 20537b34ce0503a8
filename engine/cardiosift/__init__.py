"""CardioSift: find heartbeats in multichannel recordings that motion has spoiled."""
