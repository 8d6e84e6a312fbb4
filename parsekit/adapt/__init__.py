"""Adapt a parser to a domain from raw text: clusters, self-training and sentence weights."""
