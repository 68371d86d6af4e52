"""Looking structures up, and browsing them."""
