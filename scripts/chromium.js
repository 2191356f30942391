import { chromium } from 'playwright-core';
import { findProgram } from './findProgram.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome'];

export const CHROMIUM_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export const chromiumPath = () => findProgram(NAMES, 'CHROMIUM_PATH');

export const launchChromium = () =>
  chromium.launch({ executablePath: chromiumPath(), args: CHROMIUM_FLAGS });
