"""From a temperature ramp to its curves, its glass transition and its isotherms."""
