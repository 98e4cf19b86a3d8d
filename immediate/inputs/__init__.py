"""Input that a run plays to a program or records from it: the actions, their file, and the events that they become."""
