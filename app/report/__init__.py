"""The audit as text, Markdown and HTML."""
