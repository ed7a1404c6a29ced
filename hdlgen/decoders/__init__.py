"""Plans, and the golden decoders."""
