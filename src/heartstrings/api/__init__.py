"""The public functions. They check a caller's arguments, and then take the workflow's steps."""
