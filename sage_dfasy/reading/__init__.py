"""Text, lists, Ore operators and term files become operators and terms. User text is never run as code."""
