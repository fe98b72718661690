"""The browser tests stand on this: a lent profile tells a visitor nothing of the one before."""

LEFT_BEHIND = "[document.cookie, localStorage.length, sessionStorage.length]"


def test_a_profile_forgets_its_last_visitor(profiles, server):
    with profiles.visiting(server.url) as first:
        first.page.goto(f"{server.url}healthz")
        first.page.evaluate("document.cookie = localStorage.a = sessionStorage.a = 'a=1'")
        assert first.page.evaluate(LEFT_BEHIND) == ["a=1", 1, 1]
    with profiles.visiting(server.url) as second:
        assert second.page.context is first.page.context
        second.page.goto(f"{server.url}healthz")
        assert second.page.evaluate(LEFT_BEHIND) == ["", 0, 0]
