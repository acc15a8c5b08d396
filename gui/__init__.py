"""The menu and the variogram window. Only the desktop imports them."""
