"""What is made from G(t): a Prony series, and the creep compliance."""
