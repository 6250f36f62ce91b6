"""Results as people read them. A module here registers their text and notebook forms."""
