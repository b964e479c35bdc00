"""Many cases from one file, each with a time limit, in parallel and resumably."""
