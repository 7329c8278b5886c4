import { nodeFiles } from '../../src/platform/node/files.js';

/**
 * The host's files, with a log of the calls made and a count of the files open. `intercept` may
 * throw, or change things, before a call goes through.
 */
export function spyingFiles(intercept = (_call, ..._args) => {}, files = nodeFiles) {
  const spy = { calls: [], open: 0, files: undefined };
  const watch = (target, prefix) =>
    new Proxy(target, {
      get(_, method) {
        if (typeof target[method] !== 'function') return target[method];
        return (...args) => {
          const call = prefix + String(method);
          spy.calls.push(call);
          intercept(call, ...args);
          const result = target[method](...args);
          if (call === 'file.close') spy.open--;
          if (call !== 'open' && call !== 'create') return result;
          spy.open++;
          return watch(result, 'file.');
        };
      },
    });
  spy.files = watch(files, '');
  return spy;
}
