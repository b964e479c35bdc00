"""Text, LaTeX, JSON, ``AsymptoticRing`` elements and plots."""
