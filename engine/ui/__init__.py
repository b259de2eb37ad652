"""Provide widgets that work by mouse, touch and keyboard."""
