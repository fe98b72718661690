"""The Scenarios page, as the journeys drive it."""

from urllib.parse import urlsplit

from kenyadash.scenarios.links import read_link

_AT_REST = """() => document.querySelector("#scenario-gist a")
    && document.querySelector("#scenario-results[inert], #scenario-page:not(:has([data-stale]))")"""


class ScenariosPage:
    def __init__(self, visitor, address="scenarios?preset=spring-lockdown&place=Kisumu"):
        self.visitor, self.page = visitor, visitor.page
        self.form = self.page.locator("#scenario-form")
        self.summary = self.page.locator("#scenario-summary")
        self.problems = self.page.locator("#scenario-problems")
        self.refusal = self.page.locator("#scenario-refusal")
        self.message = self.page.locator("#scenario-message")
        self.tabs = self.page.locator(".scenario-tab")
        visitor.open(address)
        self.settle()

    def settle(self):
        """Wait for every result, the map and the sweep too, or for the results to be on hold."""
        self.visitor.idle()
        self.page.wait_for_function(_AT_REST, polling=25)
        self.visitor.idle()

    @property
    def linked(self):
        """The comparison in the address bar."""
        return read_link(urlsplit(self.page.url).fragment)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True).first

    def press(self, name):
        self.button(name).click()
        self.settle()

    def box(self, label):
        return self.form.get_by_role("textbox", name=label, exact=True).last

    def fill(self, label, text):
        self.box(label).fill(text)
        self.settle()

    def upload(self, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.button("Open a file").press("Enter")
        with self.page.expect_response(lambda answer: "_dash-update-component" in answer.url):
            chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})
        self.settle()

    def asked(self, since=0):
        """The stores whose changes were sent to the server, in order."""
        return [c.post_data_json["changedPropIds"][0] for c in self.visitor.callbacks[since:]]
