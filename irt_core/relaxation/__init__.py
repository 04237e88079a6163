"""From a frequency sweep to G(t), automatically or as in the paper."""
