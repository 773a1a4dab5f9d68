"""The job runners, for one machine and for many."""
