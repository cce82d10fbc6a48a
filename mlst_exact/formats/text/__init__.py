"""What every reader needs: bytes, text, limits, numbers and labels."""
