"""The corrcore dashboard."""
