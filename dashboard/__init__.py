"""The page and the `irt` command. Nothing here is a public interface for programs."""
