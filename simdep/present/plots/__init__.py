"""Matplotlib drawings of plain tables and plans. Import a module only when a picture is wanted."""
