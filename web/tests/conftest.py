import pytest
from browser import chromium
from visitor import SIZE, Visitor


@pytest.fixture(scope="session")
def served():
    with chromium() as served:
        yield served


@pytest.fixture
def visit(served):
    """Makes a visitor with a profile of their own. The page may report no error meanwhile."""
    (browser, address), visitors = served, []

    def visit(graphics="webgl2", size=SIZE, **device):
        context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **device)
        query = "?webgl2" if graphics == "webgl2" else ""
        visitors.append(Visitor(context.new_page(), f"{address}/web/{query}"))
        return visitors[-1]

    yield visit
    for visitor in visitors:
        visitor.page.context.close()
        assert visitor.errors == []
