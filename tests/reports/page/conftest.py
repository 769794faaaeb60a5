from contextlib import contextmanager

import pytest

from lsnd.api.reporting import report
from tests.reports.page.browser import NO_BROWSER, UNDRAWN, find_chromium
from tests.study.analysis.runs import make_run


@pytest.fixture(scope="module")
def browser():
    """Not for the session, as Playwright holds an event loop open in this thread."""
    playwright = pytest.importorskip("playwright.sync_api", reason="needs the extra `test`")
    chromium = find_chromium() or pytest.skip(NO_BROWSER)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium)


@contextmanager
def offline(browser):
    """Opens pages with no network, and fails on any request, dialog or word in the console."""
    context, trouble = browser.new_context(offline=True), []

    def open_page(path, width=1200):
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.set_viewport_size({"width": width, "height": 900})
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(str(what)))
        page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))
        page.goto(path.as_uri())
        page.wait_for_selector(UNDRAWN, state="detached")
        assert not {"NaN", "None", "undefined", "nan", "null"} & set(page.inner_text("main").split())
        return page

    yield open_page
    context.close()
    assert trouble == []


@pytest.fixture
def visit(browser):
    with offline(browser) as open_page:
        yield open_page


@pytest.fixture(scope="module")
def visit_once(browser):
    """For a page that a module's tests share, as charts are slow to draw."""
    with offline(browser) as open_page:
        yield open_page


@pytest.fixture(scope="session")
def network_page(network_run):
    return report(network_run, out=network_run.warehouse.home)


@pytest.fixture(scope="session")
def service_run(tmp_path_factory):
    return make_run(tmp_path_factory.mktemp("service"))


@pytest.fixture(scope="session")
def service_page(service_run):
    return report(service_run, out=service_run.warehouse.home)
