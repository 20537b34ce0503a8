from PySide6.QtCore import QUrl

from cardiosift_app.shell.manual import Manual, manual_folder


def test_help_opens_every_page_of_the_manual_and_follows_its_links(user):
    user.press("F1")
    manual = user.find(Manual)
    assert manual.isVisible()
    assert manual.contents.count() == len(list(manual_folder().glob("*.md"))) > 10
    manual.follow(QUrl("architecture.md#adding-a-method"))
    assert manual.contents.currentItem().text() == "Architecture"
    assert manual.page.textCursor().block().text() == "Adding a method"
