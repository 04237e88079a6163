"""Each plot as a HoloViews overlay, which is then shown live, printed, or put in the report."""
