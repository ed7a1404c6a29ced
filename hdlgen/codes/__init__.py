"""The code families: construction, encoder and properties."""
