import re

from dashboard.server import manual


def test_every_link_and_picture_of_the_manual_is_local_and_leads_somewhere():
    pages = {name: manual.rendered(name) for name in manual.titles()}
    assert {"getting-started", "serving", "projects"} <= pages.keys()
    for name, html in pages.items():
        assert all(source.startswith("data:") for source in re.findall(r'src="([^"]*)', html))
        for target in re.findall(r'<a href="(?!https?:)([^"]*)', html):
            assert target[0] in "?#", (name, target)
            if link := re.fullmatch(r"(?:\?manual=([\w-]+))?(?:#(.*))?", target):
                assert not link[2] or f'id="{link[2]}"' in pages[link[1] or name], (name, target)
                assert (link[1] or name) in pages, (name, target)


def test_an_unknown_page_gives_the_first_and_says_so():
    assert "no such page" not in manual.rendered("")
    assert "no such page" in manual.rendered("../README")
    assert "<h1" in manual.rendered("../README")
