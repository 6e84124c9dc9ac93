"""Questions about a model that take more than one simulation or solution."""
