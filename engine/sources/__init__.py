"""Supply faces from a webcam, a Kinect, a video file, a recording or a simulation."""
