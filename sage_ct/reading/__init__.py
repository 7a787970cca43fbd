"""The border: from what users pass to the flat ring, and back."""
