"""The readers of sampled signals, among which an ECG is to be found."""
