"""What all experiments share, and a folder for each kind: its settings, analysis and figures."""
