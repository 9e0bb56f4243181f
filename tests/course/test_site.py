import re

from tools.build_site import build


def test_the_site_has_every_lab_with_its_figures_and_no_dead_link(tmp_path):
    build(tmp_path)
    pages = sorted(tmp_path.rglob("*.html"))
    labs = [page for page in pages if page.parent.name == "notebooks"]
    assert len(labs) >= 6 and len(pages) == 3 * len(labs) + 1
    for page in pages:
        html = page.read_text(encoding="utf-8")
        assert page not in labs or 'src="data:image/png' in html
        for target in re.findall(r'<a href="(?!https?:|#)([^"#]+)', html):
            assert (page.parent / target).is_file(), f"{page.name} links to {target}"
