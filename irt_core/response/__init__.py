"""From any causal response in frequency to its kernel in time, by the interval-slope sum."""
