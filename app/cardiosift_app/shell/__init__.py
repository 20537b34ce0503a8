"""The frame around the views: menus, toolbar, worklist and status bar."""
