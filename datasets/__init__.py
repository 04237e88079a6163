"""Synthetic examples, installed as `irt_datasets`. Data only."""
