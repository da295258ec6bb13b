"""What the workflow's rules and the commands call: files, members, jobs and published results."""
