"""Simulate a face by finite elements, and fit regressions that stand in for it.

The method is that of Wu, Martens, Hunter and Mithraratne (2014), which these modules call "the paper".
"""
