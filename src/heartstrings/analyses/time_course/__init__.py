"""The kind `time_course`: measures in sliding windows, and their daily rhythm."""
