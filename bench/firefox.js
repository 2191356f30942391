// Playwright can drive only its own build of Firefox, so a stock one is just started on a page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const PREFERENCES = {
  // No background networking. With no DNS, whatever this list misses gets nowhere.
  'network.dns.disabled': true,
  'network.proxy.type': 0,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'app.normandy.enabled': false,
  'app.update.auto': false,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.safebrowsing.downloads.enabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.search.update': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  // No welcome page in front of ours, and no stopping of a long script.
  'browser.aboutwelcome.enabled': false,
  'browser.preonboarding.enabled': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'dom.max_script_run_time': 0,
  // A scenario may open more tabs.
  'dom.disable_open_during_load': false,
};

/** A release build ignores `services.settings.server` without this. */
export const FIREFOX_ENV = { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' };

export function prepareProfile(profile) {
  const lines = Object.entries(PREFERENCES).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );
  writeFileSync(join(profile, 'user.js'), lines.join(''));
}

/** Opens `url` headless, in a fresh profile. `crash` rejects when Firefox exits. */
export function launchFirefox(path, url) {
  const profile = mkdtempSync(join(tmpdir(), 'spud-firefox-'));
  prepareProfile(profile);

  const firefox = spawn(path, ['--headless', '--no-remote', '--profile', profile, url], {
    // `path` may be a script that starts the real Firefox, so they get a process group to stop.
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
    env: FIREFOX_ENV,
  });
  // The pipe closes when the last of those processes has gone.
  firefox.stdout.resume();
  let isRunning = true;
  const exit = once(firefox, 'close').finally(() => {
    isRunning = false;
    rmSync(profile, { recursive: true, maxRetries: 5 });
  });

  function close() {
    if (isRunning) process.kill(process.platform === 'win32' ? firefox.pid : -firefox.pid);
    return exit;
  }
  process.once('SIGINT', close).once('SIGTERM', close);

  const crash = exit.then(() => {
    throw new Error(`Firefox ended before the benchmark did: ${path}`);
  });
  return { crash, close };
}
