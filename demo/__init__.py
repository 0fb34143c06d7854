"""The invented fleet that `mrv demo` shows."""
