"""Rare events, by branches off an ordinary trajectory. See docs/background/rare-events.md."""
