"""The automatic conditioning: causal smoothing, completion, band and checks."""
