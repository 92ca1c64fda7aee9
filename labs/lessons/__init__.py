"""Each lab's text, seeded inputs and exercises. Marking needs these and not marimo."""
