"""Choose the best tree of an n-best list with a second model."""
