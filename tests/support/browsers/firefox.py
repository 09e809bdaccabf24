"""Firefox with no window, driven through Marionette, its own remote control."""

import json
from contextlib import contextmanager

from marionette_driver.marionette import Marionette

from tests.support.browsers.engines import (
    START_SECONDS,
    WAIT_SECONDS,
    EngineTab,
    private_environment,
    running,
    wait_for,
)

NO_BACKGROUND_CONNECTIONS = {
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.newtabpage.enabled": False,
    "browser.newtab.preload": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.blockedURIs.enabled": False,
    "browser.safebrowsing.downloads.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "browser.safebrowsing.update.enabled": False,
    "browser.search.update": False,
    "browser.startup.homepage_override.mstone": "ignore",
    "browser.startup.page": 0,
    "browser.topsites.contile.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.usage.uploadEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.getAddons.cache.enabled": False,
    "extensions.systemAddon.update.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disablePrefetch": True,
    "network.trr.mode": 5,  # no DNS over HTTPS
    "services.settings.server": "data:,#remote-settings-dummy/v1",  # the value that switches remote settings off
    "toolkit.telemetry.enabled": False,
    "toolkit.telemetry.unified": False,
}


class FirefoxTab(EngineTab):
    def __init__(self, origin, marionette):
        super().__init__("Firefox", origin)
        self.marionette = marionette

    def open(self, url):
        self.marionette.navigate(url)

    def run(self, script, *arguments):
        return self.marionette.execute_script(script, arguments, sandbox=None)

    def set_size(self, size):
        toolbar_height = self.run("return outerHeight - innerHeight;")
        self.marionette.set_window_rect(width=size["width"], height=size["height"] + toolbar_height)

    def save_picture(self, path):
        path.write_bytes(self.marionette.screenshot(format="binary", full=False))


def _write_profile(profile, proxy_port):
    preferences = {
        **NO_BACKGROUND_CONNECTIONS,
        "marionette.port": 0,  # any free port
        "network.proxy.type": 1,  # as set here
        "network.proxy.socks": "127.0.0.1",
        "network.proxy.socks_port": proxy_port,
        "network.proxy.socks5_remote_dns": True,
        "network.proxy.allow_bypass": False,
        "network.proxy.failover_direct": False,
    }
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items()]
    profile.mkdir()
    (profile / "user.js").write_text("".join(lines))


@contextmanager
def open_firefox(origin, proxy_port, home):
    """Yields a tab in a new browser, which keeps its files in the folder `home`."""
    environment = private_environment(home)
    environment["MOZ_REMOTE_SETTINGS_DEVTOOLS"] = "1"  # or a released Firefox ignores services.settings.server
    environment["MOZ_CRASHREPORTER_DISABLE"] = "1"
    log = home / "firefox.log"
    profile = home / "profile"
    port_file = profile / "MarionetteActivePort"
    _write_profile(profile, proxy_port)

    command = ["firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", profile]
    with running(command, environment, log):
        port = wait_for(lambda: port_file.exists() and port_file.read_text(), START_SECONDS)
        assert port, f"Firefox did not start: {log.read_text()}"
        marionette = Marionette(port=int(port), socket_timeout=START_SECONDS, startup_timeout=START_SECONDS)
        timeouts = {"pageLoad": WAIT_SECONDS * 1000, "script": WAIT_SECONDS * 1000}
        marionette.start_session({"acceptInsecureCerts": True, "timeouts": timeouts})
        try:
            yield FirefoxTab(origin, marionette)
        finally:
            marionette.cleanup()
