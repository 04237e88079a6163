"""From measurements in time to G′ and G″, by the interval-slope sum."""
