"""Life distributions from field records."""
