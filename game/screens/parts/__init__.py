"""This package holds the parts that screens are assembled from: forms, lists, gauges, graphs and sliders."""
