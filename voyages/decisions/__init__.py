"""The office's answers to questions and its decisions on stays."""
