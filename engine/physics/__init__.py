"""Simulate the levels' moving objects with Bullet."""
