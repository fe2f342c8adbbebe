#!/usr/bin/python3
"""Loads pages in Chromium, and prints each error and each request for anything but the page."""
import json
import os
import pathlib
import signal
import subprocess
import sys
import tempfile

FLAGS = ["--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--host-resolver-rules=MAP * ~NOTFOUND"]
LOOK = """[!document.querySelector('h1') && 'no heading',
           document.scripts.length && 'a script',
           [...document.querySelectorAll('svg')].some(s => s.getBoundingClientRect().width < 100) && 'a plot without size',
           /\\b(nan|inf)\\b|\\(null\\)/.test(document.body.innerText) && 'a figure that is no number',
           document.documentElement.scrollWidth > innerWidth && 'wider than the window'].filter(Boolean)"""


class Browser:
    def __init__(self, folder):
        commands, sending = os.pipe()
        hearing, answers = os.pipe()

        def take_pipes():
            ends = [os.dup(commands) for _ in range(3)][-1], os.dup(answers)
            os.dup2(ends[0], 3)
            os.dup2(ends[1], 4)

        self.process = subprocess.Popen(
            ["chromium", *FLAGS, f"--user-data-dir={folder}", *["--no-sandbox"] * (os.getuid() == 0)],
            preexec_fn=take_pipes, close_fds=False, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        os.close(commands)
        os.close(answers)
        self.sending, self.hearing = sending, hearing
        self.heard, self.events, self.sent = b"", [], 0

    def hear(self):
        while b"\0" not in self.heard:
            more = os.read(self.hearing, 1 << 16)
            if not more:
                sys.exit("Chromium ended")
            self.heard += more
        text, self.heard = self.heard.split(b"\0", 1)
        self.events.append(json.loads(text))
        return self.events[-1]

    def call(self, method, session=None, **params):
        self.sent += 1
        message = {"id": self.sent, "method": method, "params": params, **({"sessionId": session} if session else {})}
        os.write(self.sending, json.dumps(message).encode() + b"\0")
        while (answer := self.hear()).get("id") != self.sent:
            pass
        return answer["result"]


def faults_of(browser, url):
    target = browser.call("Target.createTarget", url="about:blank")["targetId"]
    session = browser.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
    for domain in "Network", "Log", "Runtime", "Page":
        browser.call(f"{domain}.enable", session)
    browser.events.clear()
    browser.call("Page.navigate", session, url=url)
    while not any(event.get("method") == "Page.loadEventFired" for event in browser.events):
        browser.hear()
    yield from browser.call("Runtime.evaluate", session, expression=LOOK, returnByValue=True)["result"]["value"]
    for event in browser.events:
        method, params = event.get("method"), event.get("params")
        if method == "Network.requestWillBeSent" and params["type"] != "Document":
            if not params["request"]["url"].startswith("data:"):
                yield "a request for " + params["request"]["url"]
        elif method in ("Log.entryAdded", "Runtime.exceptionThrown"):
            yield json.dumps(params)
    browser.call("Target.closeTarget", targetId=target)


signal.alarm(240)
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    browser = Browser(folder)
    faults = [f"{page}: {fault}" for page in sys.argv[1:] for fault in faults_of(browser, pathlib.Path(page).resolve().as_uri())]
    os.close(browser.sending)
    browser.process.terminate()
    browser.process.wait()
print(*faults, sep="\n")
sys.exit(bool(faults))
