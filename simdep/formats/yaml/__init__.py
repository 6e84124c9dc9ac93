"""The YAML or JSON text of a model file, and its schema."""
