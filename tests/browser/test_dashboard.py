from playwright.sync_api import expect


def test_the_demo_s_dashboard_fills_itself_and_every_figure_is_drawn(page, screenshot):
    page.set_viewport_size({"width": 1360, "height": 1345})
    page.goto("/campaigns/montesdeoca-2022/")
    expect(page.locator("progress")).to_have_count(0, timeout=240_000)
    expect(page.locator("main")).to_contain_text("Model Code 2010")
    plots = page.locator(".plot").all()
    for plot in plots:
        plot.scroll_into_view_if_needed()
        plot.locator(".trace").first.wait_for(state="attached")
    # A crack map for each beam, three strengths, and the analyses.
    assert len(plots) > 20 + 3
    page.evaluate("scrollTo(0, 0)")
    screenshot("dashboard.png")
