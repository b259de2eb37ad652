"""Write the sheet that goes home with a programme's passcode, and remove it once it has served."""
