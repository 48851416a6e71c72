"""The menus, as other systems treat them."""

from PySide6.QtGui import QAction


def test_no_action_is_left_for_macos_to_move_or_shares_its_keys(app):
    menus = [each.menu() for each in app.shell.menuBar().actions()]
    actions = [action for menu in menus for action in menu.actions() if not action.isSeparator()]
    roles = {action.text(): action.menuRole() for action in actions if action.menuRole() != QAction.MenuRole.NoRole}
    assert roles == {"&Quit": QAction.MenuRole.QuitRole, "&About Farewise": QAction.MenuRole.AboutRole}
    keys = [action.shortcut().toString() for action in actions if not action.shortcut().isEmpty()]
    assert len(keys) == len(set(keys))
