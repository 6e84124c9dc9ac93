"""What happens at each event, stated once for both engines.

These are plain functions on plain records. The SimPy engine calls them as they are; the compiled
engine translates them, so they keep to the small part of Python that `compiled.translation` names.
They never wait: they set due times and timers, and say who is served next. An engine only waits.
"""
