"""What a laboratory reports: the material's properties, H(τ), and the mean of replicates."""
