"""One module for each command. Each imports its heavy parts inside the command, to keep start-up quick."""
