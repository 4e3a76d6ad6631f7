"""What only the desktop has: dialogs, a menu, buttons and the manual. None of it plans anything."""
