import { buildBrowserLibrary, buildPage } from './browser-bundles.js';

await Promise.all([buildBrowserLibrary(), buildPage()]);
