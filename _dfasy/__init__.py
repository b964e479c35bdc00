"""The parts of the ``dfasy`` command that must run without Sage, which importing ``sage_dfasy`` starts.

Private to sage-dfasy.
"""
