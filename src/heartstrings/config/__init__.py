"""A study's settings: declared with their types, loaded from text, and checked."""
