"""Materials whose answers are known exactly, and the bundled examples made from them."""
