"""Rare events, by branches that split off an ordinary trajectory. See docs/rare-events.md."""
