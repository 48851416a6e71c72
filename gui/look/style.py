"""The application's style sheet. A widget picks a look with its "role" property."""

import sys

from PySide6.QtGui import QFont, QFontDatabase, QFontInfo
from PySide6.QtWidgets import QApplication

from .icons import app_icon
from .theme import RADIUS, TEXT_BODY, TEXT_LARGE, TEXT_SMALL, Theme, current_theme, follow_theme, palette

# Where no desktop names a typeface, Linux falls back on one so wide that the controls crowd.
_FALLBACK, _NARROWER = "DejaVu Sans", ("Inter", "Noto Sans", "Cantarell", "Ubuntu", "Liberation Sans")


def install_style() -> None:
    """Style the application, now and whenever the theme changes. Calling it again does nothing."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if application.styleSheet():
        return

    def apply() -> None:
        application.setPalette(palette(current_theme()))
        application.setStyleSheet(_sheet(current_theme()))

    application.setStyle("Fusion")
    application.setFont(_typeface(application.font()))
    application.setWindowIcon(app_icon())
    follow_theme(apply)


def _typeface(system: QFont) -> QFont:
    font = QFont(system)
    if sys.platform == "linux" and QFontInfo(system).family() == _FALLBACK:
        font.setFamily(next(filter(QFontDatabase.hasFamily, _NARROWER), _FALLBACK))
    font.setPixelSize(TEXT_BODY)
    return font


def _sheet(t: Theme) -> str:
    return f"""
QLabel[role=heading] {{ font-weight: 600; }}
QLabel[role=title] {{ font-size: {TEXT_LARGE}px; font-weight: 600; }}
QLabel[role=muted] {{ color: {t.muted}; }}
QLabel[role=caption] {{ color: {t.muted}; font-size: {TEXT_SMALL}px; }}
QLabel[role=refusal] {{ color: {t.danger}; }}

QFrame[role=panel] {{ background: {t.surface}; border-bottom: 1px solid {t.border}; }}
QFrame[role=plain] {{ background: {t.surface}; }}
QFrame[role=sidebar] {{ background: {t.window}; border-right: 1px solid {t.border}; }}
QFrame[role=bar] {{ background: {t.surface}; border-top: 1px solid {t.border}; }}
QFrame[role=segments] {{ background: {t.hover}; border-radius: {RADIUS}px; }}
QFrame[role=tools] {{ background: {t.surface}; border: 1px solid {t.border}; border-radius: {RADIUS}px; }}
QFrame[role=advice] {{ background: {t.warning_soft}; border-radius: {RADIUS}px; }}
QFrame[role=info] {{ background: {t.accent_soft}; border-bottom: 1px solid {t.border}; }}
QFrame[role=warning] {{ background: {t.warning_soft}; border-bottom: 1px solid {t.border}; }}
QFrame[role=error] {{ background: {t.danger_soft}; border-bottom: 1px solid {t.border}; }}

QLineEdit, QComboBox, QAbstractSpinBox {{
    background: {t.surface}; border: 1px solid {t.border}; border-radius: 6px; padding: 3px 6px; min-height: 20px;
    selection-background-color: {t.accent}; selection-color: {t.on_accent};
}}
QLineEdit[role=place] {{ background: {t.window}; border-radius: {RADIUS}px; padding: 5px 2px; }}
QLineEdit[role=place][filled=true] {{ font-weight: 600; }}
QLineEdit[role=value] {{ background: {t.window}; font-weight: 600; padding: 3px 2px; }}
QLineEdit[role=amount] {{
    background: {t.window}; color: {t.accent}; font-size: {TEXT_LARGE}px; font-weight: 600; padding: 1px 2px;
}}
QLineEdit:focus, QComboBox:focus, QAbstractSpinBox:focus {{ border-color: {t.accent}; background: {t.surface}; }}
QLineEdit[invalid=true] {{ border-color: {t.danger}; background: {t.danger_soft}; }}
QComboBox::drop-down {{ border: none; width: 24px; }}
QComboBox QAbstractItemView {{ background: {t.surface}; border: 1px solid {t.border}; }}

QPushButton {{
    background: {t.surface}; border: 1px solid {t.border}; border-radius: 6px; padding: 4px 12px; min-height: 18px;
}}
QPushButton:hover {{ background: {t.hover}; }}
QPushButton:focus {{ border-color: {t.accent}; }}
QPushButton:disabled {{ color: {t.faint}; }}
QPushButton::menu-indicator {{ width: 0; }}
QPushButton[role=primary] {{
    background: {t.accent}; color: {t.on_accent}; border-color: {t.accent}; font-weight: 600;
}}
QPushButton[role=primary]:disabled {{ background: {t.hover}; color: {t.faint}; border-color: {t.border}; }}
QPushButton[role=primary]:focus {{ border-color: {t.text}; }}
QPushButton[role=flat], QPushButton[role=link], QPushButton[role=quiet] {{
    background: transparent; border-color: transparent; padding: 4px 6px;
}}
QPushButton[role=link] {{ color: {t.accent}; font-weight: 600; }}
QPushButton[role=quiet] {{ color: {t.muted}; font-size: {TEXT_SMALL}px; padding: 1px 6px; }}
QPushButton[role=flat]:hover, QPushButton[role=link]:hover, QPushButton[role=quiet]:hover {{ background: {t.hover}; }}
QPushButton[role=flat]:focus, QPushButton[role=link]:focus, QPushButton[role=quiet]:focus {{
    border-color: {t.accent};
}}
QPushButton[role=link]:disabled {{ color: {t.faint}; }}
QPushButton[role=tool] {{ border: none; padding: 0; min-width: 28px; min-height: 28px; }}
QPushButton[role=chip] {{ border-radius: 12px; padding: 2px 10px; font-size: 12px; }}
QPushButton[role=chip]:checked, QPushButton[role=chip][active=true] {{
    background: {t.accent_soft}; border-color: {t.accent}; color: {t.accent};
}}
QPushButton[role=chip]:checked:focus, QPushButton[role=chip][active=true]:focus {{ border-color: {t.text}; }}
QPushButton[role=segment] {{
    background: transparent; border-color: transparent; color: {t.muted}; padding: 2px 7px; font-weight: 600;
    font-size: 12px;
}}
QPushButton[role=segment]:hover {{ color: {t.text}; }}
QPushButton[role=segment]:checked {{ background: {t.border if t.dark else t.surface}; color: {t.text}; }}
QPushButton[role=segment]:focus {{ border-color: {t.accent}; }}

QListWidget, QTextBrowser {{
    background: {t.surface}; border: 1px solid {t.border}; border-radius: 6px;
}}
QListWidget {{ padding: 3px; }}
QListWidget[role=bare] {{ background: transparent; border: none; padding: 0; }}
QListWidget[role=popup] {{ border-color: {t.faint}; border-radius: {RADIUS}px; padding: 4px; }}
QTableView[role=rows] {{ background: {t.surface}; border: 1px solid {t.border}; }}
QTableView[role=rows]:focus {{ border-color: {t.accent}; }}
QTableView[role=rows] QHeaderView {{ background: {t.window}; font-size: {TEXT_SMALL}px; font-weight: 600; }}
QTableView[role=rows] QHeaderView::section {{
    background: {t.window}; color: {t.muted}; padding: 4px; border: none; border-bottom: 1px solid {t.border};
}}
QCheckBox::indicator:unchecked, QListWidget::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {t.faint}; border-radius: 3px;
}}
QCalendarWidget {{ min-width: 260px; min-height: 220px; }}
QCalendarWidget QWidget {{ alternate-background-color: {t.surface}; }}
QCalendarWidget #qt_calendar_navigationbar {{ background: {t.surface}; }}
QCalendarWidget QToolButton {{ color: {t.text}; font-weight: 600; border: none; border-radius: 4px; padding: 4px; }}
QCalendarWidget QToolButton:hover {{ background: {t.hover}; }}
QCalendarWidget QToolButton::menu-indicator {{ width: 0; }}
QScrollBar {{ background: transparent; }}
QScrollBar:vertical {{ width: 10px; }}
QScrollBar:horizontal {{ height: 10px; }}
QScrollBar::handle {{ background: {t.border}; border-radius: 3px; margin: 2px; min-height: 24px; min-width: 6px; }}
QScrollBar::handle:hover {{ background: {t.faint}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}

QTabWidget::pane {{ border: none; }}
QTabBar::tab {{
    color: {t.muted}; padding: 6px 4px 5px; margin: 0 4px 0 12px; border-bottom: 2px solid transparent;
    font-weight: 600;
}}
QTabBar::tab:hover {{ color: {t.text}; }}
QTabBar::tab:selected {{ color: {t.text}; border-bottom-color: {t.accent}; }}
QTabBar::tab:selected:focus {{ color: {t.accent}; }}
QSplitter::handle {{ background: {t.border}; }}

QProgressBar {{ background: {t.hover}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {t.accent}; border-radius: 3px; }}
QMenuBar {{ background: {t.surface}; border-bottom: 1px solid {t.border}; padding: 1px 6px; }}
QMenuBar::item {{ padding: 3px 8px; border-radius: 4px; }}
QMenuBar::item:selected, QMenu::item:selected {{ background: {t.hover}; color: {t.text}; }}
QMenu {{ background: {t.surface}; border: 1px solid {t.border}; padding: 4px; }}
QMenu::item {{ padding: 5px 20px 5px 10px; border-radius: 4px; }}
QMenu::item:disabled {{ color: {t.faint}; }}
QMenu::separator {{ height: 1px; background: {t.border}; margin: 4px 8px; }}
QToolTip {{ background: {t.surface}; color: {t.text}; border: 1px solid {t.border}; padding: 4px; }}
"""
