"""The main window, with the menus, keys and views that it gathers from the features."""
